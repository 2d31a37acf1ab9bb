//! Opens, works, resizes, closes and reopens the editor while audio runs.
//!
//! A slow frame can miss a click, so each action is repeated until it shows its effect.

use anyhow::{Result, ensure};

use super::display::{Display, wait_for};
use super::host::{Host, Window};
use crate::workspace::output;

/// Where the controls are in a window of the first size.
const MONO_BUTTON: (u32, u32) = (220, 70);
const VOLUME_FIELD: (u32, u32) = (1150, 80);

pub fn check() -> Result<()> {
    let display = Display::start()?;
    let host = Host::start(&display, "5.1", "1")?;
    let first = host.open()?;
    meters_move(&display, &first)?;
    controls_work(&display, &host)?;
    closing_ends_a_drag(&display, &host)?;
    sizes_are_kept(&display, &host, first.size)?;
    host.stop()?;
    scale_is_followed(&display, first.size)
}

fn scale_is_followed(display: &Display, (width, height): (u32, u32)) -> Result<()> {
    let host = Host::start(display, "5.1", "2")?;
    let size = host.open()?.size;
    ensure!(size == (2 * width, 2 * height), "at double scale the size is {size:?}");
    meters_move(display, &host.resize((1, 1))?)?;
    host.stop()
}

fn expect(what: &str, mut holds: impl FnMut() -> Result<bool>) -> Result<()> {
    wait_for(what, || Ok(holds()?.then_some(())))?;
    println!("ok: {what}");
    Ok(())
}

fn meters_move(display: &Display, window: &Window) -> Result<()> {
    let digest = || output(display.import(&window.id).args(["-format", "%#", "info:"]));
    let before = digest()?;
    expect("the meters move", || Ok(digest()? != before))
}

fn controls_work(display: &Display, host: &Host) -> Result<()> {
    expect("a click chooses mono", || {
        display.click(MONO_BUTTON)?;
        Ok(host.ask("get to")? == "1/0")
    })?;
    expect("the host gets Space after that click", || {
        display.xdotool("key space sleep 1")?;
        Ok(host.ask("keys")? != "0")
    })?;
    expect("typing sets the volume, and the host gets none of it", || {
        host.ask("keys")?;
        display.click(VOLUME_FIELD)?;
        display.xdotool("type --delay 100 -- -12,5")?;
        display.xdotool("key Return sleep 1")?;
        Ok(host.ask("get volume")? == "-12.5 dB" && host.ask("keys")? == "0")
    })
}

/// How many gestures the editor has begun and not ended.
fn open_gestures(host: &Host) -> Result<i64> {
    let status = host.ask("status")?;
    let counts = status.split(' ').skip(1).map(str::parse).collect::<Result<Vec<i64>, _>>()?;
    Ok(counts[0] - counts[1])
}

fn closing_ends_a_drag(display: &Display, host: &Host) -> Result<()> {
    let (x, y) = VOLUME_FIELD;
    expect("a drag begins a gesture", || {
        display.xdotool("mouseup 1")?;
        display.drag(&[(x, y), (x - 20, y), (x - 40, y)])?;
        Ok(open_gestures(host)? == 1)
    })?;
    host.ask("close")?;
    display.xdotool("mouseup 1")?;
    expect("closing ends the gesture", || Ok(open_gestures(host)? == 0))
}

fn sizes_are_kept(display: &Display, host: &Host, (width, height): (u32, u32)) -> Result<()> {
    let closed_threads = host.threads()?;
    let larger = (width + 160, height + 140);
    host.open()?;
    ensure!(host.resize(larger)?.size == larger, "the editor refused the host's size");
    display.xdotool("sleep 1")?;
    ensure!(host.open()?.size == larger, "the editor forgot the host's size");
    expect("a drag of the corner is remembered", || {
        let (x, y) = (larger.0 - 8, larger.1 - 8);
        display.drag(&[(x, y), (x - 50, y - 50), (x - 100, y - 100)])?;
        display.xdotool("mouseup 1 sleep 1")?;
        Ok(host.open()?.size < larger)
    })?;
    meters_move(display, &host.open()?)?;
    host.ask("close")?;
    // Wine has threads of its own.
    if host.in_wine {
        return Ok(());
    }
    expect("closing leaves no thread", || Ok(host.threads()? <= closed_threads))
}
