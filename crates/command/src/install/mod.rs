//! `fold775 install` and `uninstall`: the plugins of an archive, into and out of the hosts' folders.

mod bundle;
mod folders;

use std::io;
use std::path::{Path, PathBuf};

use bundle::Change;
use folders::{PLUGINS, Scope};

use crate::error::{Error, Result};
use crate::message;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Your own plugin folders, which need no rights; where `install` goes on Linux and macOS
    #[arg(long, conflicts_with = "system")]
    user: bool,
    /// The plugin folders of all users; where `install` goes on Windows
    #[arg(long)]
    system: bool,
    /// Set for the second run on Windows, which must not ask for rights again.
    #[arg(long, hide = true)]
    elevated: bool,
}

impl Args {
    fn scope(&self) -> Option<Scope> {
        self.user.then_some(Scope::User).or(self.system.then_some(Scope::System))
    }
}

pub(crate) fn install(args: &Args) -> Result<()> {
    let scope = args.scope().unwrap_or(Scope::USUAL);
    let (sources, places) = (sources()?, scope.places()?);
    let steps: Vec<_> = sources.iter().map(|source| Some(&**source)).zip(&places).collect();
    carry_out("install", args, scope, &steps)?;
    for place in places {
        message::report(format!("installed {}", place.display()));
    }
    for copy in scope.other().installed() {
        let (copy, flag) = (copy.display(), scope.other().flag());
        message::warn(format!(
            "a host may load {copy} instead; `fold775 uninstall {flag}` removes it"
        ));
    }
    message::report("rescan the plugins in your DAW");
    Ok(())
}

pub(crate) fn uninstall(args: &Args) -> Result<()> {
    let scopes = args.scope().map_or(vec![Scope::User, Scope::System], |scope| vec![scope]);
    let mut outcome = "Fold775 is not in the plugin folders";
    for scope in scopes {
        let places = scope.installed();
        carry_out(
            "uninstall",
            args,
            scope,
            &places.iter().map(|place| (None, place)).collect::<Vec<_>>(),
        )?;
        for place in places {
            message::report(format!("removed {}", place.display()));
            outcome = "your presets and monitor sets are kept";
        }
    }
    message::report(outcome);
    Ok(())
}

fn this_command() -> Result<PathBuf> {
    // macOS gives the link by which it was started, and Windows is best left its plain spelling.
    let path = std::env::current_exe()
        .and_then(|path| if path.is_symlink() { path.canonicalize() } else { Ok(path) });
    path.map_err(|error| Error::new(format!("cannot find this command's own folder: {error}")))
}

fn sources() -> Result<[PathBuf; 2]> {
    let command = this_command()?;
    let sources = PLUGINS.map(|name| command.with_file_name(name));
    match sources.iter().find(|source| !source.exists()) {
        None => Ok(sources),
        Some(missing) => Err(Error::new(format!(
            "{} is missing: unpack the whole archive and run the fold775 in it, or use \
             `cargo xtask install` in the source",
            missing.display()
        ))),
    }
}

/// Gives each place its source, or empties it. Nothing changes until all of them are ready.
fn carry_out(
    task: &str,
    args: &Args,
    scope: Scope,
    steps: &[(Option<&Path>, &PathBuf)],
) -> Result<()> {
    let failure =
        |place: &Path, error| Error::new(format!("{}: cannot {task}: {error}", place.display()));
    let may_ask = scope == Scope::System && !args.elevated;
    let mut changes = Vec::new();
    for &(source, place) in steps {
        match Change::prepare(source, place) {
            Ok(change) => changes.push((change, place)),
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied && may_ask => {
                drop(changes);
                return as_administrator(task).map_err(|error| failure(place, error));
            }
            Err(error) => return Err(failure(place, error)),
        }
    }
    changes
        .into_iter()
        .try_for_each(|(change, place)| change.commit().map_err(|error| failure(place, error)))
}

/// Runs the task again, after Windows has asked the user.
#[cfg(windows)]
fn as_administrator(task: &str) -> io::Result<()> {
    message::report("asking Windows for an administrator's permission");
    let mut again = runas::Command::new(std::env::current_exe()?);
    let status = again.args(&[task, Scope::System.flag(), "--elevated"]).show(false).status()?;
    status.success().then_some(()).ok_or_else(|| {
        io::Error::other(
            "it needs an administrator's permission, and every DAW must be closed; \
             with --user it needs no permission",
        )
    })
}

#[cfg(not(windows))]
fn as_administrator(_: &str) -> io::Result<()> {
    Err(io::Error::other("it needs an administrator; run this with sudo, or with --user"))
}
