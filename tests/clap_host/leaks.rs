//! An instance frees on its own threads what the host's has allocated, so this counts the heap of
//! the whole process, in one where no other test runs.

use std::env;
use std::process::Command;

use crate::heap;
use crate::host::{Host, RATE};
use crate::signals::noise;
use crate::time_limit::TimeLimit;

const IS_ALONE: &str = "FOLD775_TEST_IS_ALONE";

#[test]
fn hundreds_of_instances_leak_nothing() {
    let _limit = TimeLimit::start();
    if env::var_os(IS_ALONE).is_none() {
        let mut alone = Command::new(env::current_exe().unwrap());
        alone.args(["--exact", "leaks::hundreds_of_instances_leak_nothing"]).env(IS_ALONE, "1");
        let output = String::from_utf8(alone.output().unwrap().stdout).unwrap();
        assert!(output.contains(" 1 passed"), "{output}");
        return;
    }
    let life = || {
        let mut host = Host::default();
        host.activate(RATE);
        host.run(&noise(6, 64));
        let state = host.save();
        assert!(host.load(&state));
        host
    };
    // The first instances start what all share, and one keeps it going.
    let _first = life();
    drop([(); 10].map(|()| life()));
    let (held, calls) = (heap::bytes(), heap::calls());
    for _ in 0..30 {
        drop([(); 10].map(|()| life()));
    }
    assert!(heap::calls() > calls);
    // Less than the smallest block for each instance; glibc keeps a little for threads to come.
    let growth = heap::bytes() - held;
    assert!(growth < 300 * 24, "{growth} bytes");
}
