//! `render --each`: many programmes on all cores, into a folder that mirrors the input's.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::iter::zip;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use bs775_core::settings::Setting;
use bs775_measure::meter::Histogram;

use super::command::{Args, prepare};
use super::order::refuse_wrong_order;
use super::search::hundredths;
use crate::REFUSED;
use crate::deliveries::{Delivery, find};
use crate::diagnostics::Diagnostics;
use crate::error::{Error, Result};
use crate::file::{FileType, Reader, is_media};
use crate::message;
use crate::parallel::in_order;
use crate::source::Source;

/// Programmes whose targets differ are pooled as if each had this one.
const POOLED_LUFS: f64 = -23.0;

enum Done {
    Written,
    Kept,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    let (inputs, folder) = (&args.input.inputs, &args.output.path);
    let extension = folder.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if folder.is_file() || (is_media(&extension) && !folder.is_dir()) {
        return Err(Error::about(folder, "with --each, -o names the folder for the WAV files"));
    } else if args.shared_gain && !args.level.has_target() {
        return Err(Error::new("--shared-gain needs --loudness, or a --spec with a loudness"));
    }
    let mut deliveries = find_outside(inputs, folder)?;
    let outputs = name_outputs(&mut deliveries, inputs, folder);
    let gain_db = if args.shared_gain { shared_gain(args, &mut deliveries)? } else { None };

    let (mut written, mut kept, mut refused) = (0, 0, 0);
    let work = |index: usize| {
        let mut told = Diagnostics::default();
        (render(args, &deliveries[index], &outputs[index], gain_db, &mut told), told)
    };
    in_order(deliveries.len(), args.jobs, work, |(done, diagnostics)| {
        message::tell(&diagnostics);
        match done.map_err(message::error) {
            Ok(Done::Written) => written += 1,
            Ok(Done::Kept) => kept += 1,
            Err(()) => refused += 1,
        }
        Ok(())
    })?;
    message::report(format!("{written} written, {kept} kept, {refused} refused"));
    Ok(if refused > 0 { ExitCode::from(REFUSED) } else { ExitCode::SUCCESS })
}

/// What an earlier run has put into `folder` is no input.
fn find_outside(inputs: &[PathBuf], folder: &Path) -> Result<Vec<Delivery>> {
    let real = folder.canonicalize().ok();
    let is_inside = |path: &Path| {
        real.as_ref().is_some_and(|real| path.canonicalize().is_ok_and(|it| it.starts_with(real)))
    };
    if let Some(input) = inputs.iter().find(|input| is_inside(input)) {
        let problem = format!("it holds the input {}; give another folder", input.display());
        return Err(Error::about(folder, problem));
    }
    let (mut deliveries, _) = find(inputs, Some(folder))?;
    deliveries.retain(|delivery| !is_inside(&delivery.paths[0]));
    Ok(deliveries)
}

/// Deliveries that would share a name get a problem.
fn name_outputs(deliveries: &mut [Delivery], inputs: &[PathBuf], folder: &Path) -> Vec<PathBuf> {
    let roots: Vec<_> = inputs.iter().filter(|input| input.is_dir()).collect();
    let output = |delivery: &Delivery| {
        let own = delivery.paths[0].parent().unwrap_or("".as_ref());
        let below = roots.iter().find_map(|root| own.strip_prefix(root).ok());
        folder.join(below.unwrap_or("".as_ref())).join(title(&delivery.paths) + ".wav")
    };
    let outputs: Vec<_> = deliveries.iter().map(output).collect();
    // Most disks do not tell capitals apart.
    let key = |output: &PathBuf| output.to_string_lossy().to_lowercase();
    let mut uses: HashMap<String, usize> = HashMap::new();
    outputs.iter().for_each(|output| *uses.entry(key(output)).or_default() += 1);
    for (delivery, output) in zip(deliveries, &outputs).filter(|it| uses[&key(it.1)] > 1) {
        let problem = format!("another input would be {} too; rename one", output.display());
        delivery.problem.get_or_insert(problem);
    }
    outputs
}

/// A file's name, or the words that the names of all stems have.
fn title(paths: &[PathBuf]) -> String {
    let is_gap = |letter: char| !letter.is_alphanumeric();
    let stem = |path: &PathBuf| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let names: Vec<_> = paths.iter().map(stem).collect();
    if let [only] = &names[..] {
        return only.clone();
    }
    let words: Vec<HashSet<_>> = names.iter().map(|name| name.split(is_gap).collect()).collect();
    let is_shared = |word: &&str| words.iter().all(|own| own.contains(word.trim_matches(is_gap)));
    let shared: String = names[0].split_inclusive(is_gap).filter(is_shared).collect();
    Some(shared.trim_matches(is_gap)).filter(|it| !it.is_empty()).unwrap_or("stems").into()
}

fn open(args: &Args, delivery: &Delivery, diagnostics: &mut Diagnostics) -> Result<Source> {
    match &delivery.problem {
        Some(problem) => Err(Error::about(&delivery.paths[0], problem)),
        None => args.input.open(&delivery.paths, diagnostics),
    }
}

/// The gain that brings all programmes, played one after another, to the target. Those that cannot
/// be measured get a problem.
fn shared_gain(args: &Args, deliveries: &mut [Delivery]) -> Result<Option<f64>> {
    let measure = |index: usize| {
        // The pass that writes says all that there is to say.
        let unsaid = &mut Diagnostics::default();
        let mut source = open(args, &deliveries[index], unsaid)?;
        refuse_wrong_order(&mut source)?;
        args.level.measure(&mut source, args.input.range.has_start(), unsaid)
    };
    let (mut pool, mut problems) = (Histogram::default(), Vec::new());
    in_order(deliveries.len(), args.jobs, measure, |measured| {
        if let Ok((Some(target), measured)) = &measured {
            measured.add_to(&mut pool, target, POOLED_LUFS - target.lufs);
        }
        problems.push(measured.err());
        Ok(())
    })?;
    for (delivery, problem) in zip(deliveries, problems) {
        let name = format!("{}: ", delivery.paths[0].display());
        delivery.problem = problem.map(|problem| problem.to_string().replacen(&name, "", 1));
    }
    let gain_db = pool.integrated_lufs().map(|lufs| hundredths(POOLED_LUFS - lufs));
    gain_db.inspect(|gain_db| message::report(format!("the shared gain is {gain_db:+.2} dB")));
    Ok(gain_db)
}

fn render(
    args: &Args,
    delivery: &Delivery,
    output: &Path,
    gain_db: Option<f64>,
    diagnostics: &mut Diagnostics,
) -> Result<Done> {
    if output.is_file() && !args.output.force && delivery.problem.is_none() {
        gain_db.map_or(Ok(()), |gain_db| refuse_other_gain(output, gain_db))?;
        diagnostics.report(format!("kept {}; --force replaces it", output.display()));
        return Ok(Done::Kept);
    }
    let mut source = open(args, delivery, diagnostics)?;
    let levelling = prepare(args, &mut source, gain_db, diagnostics)?;
    let folder = output.parent().unwrap_or(output);
    let failure = |error| Error::about(folder, format!("cannot make the folder: {error}"));
    fs::create_dir_all(folder).map_err(failure)?;
    let read = delivery.paths.iter().map(PathBuf::as_path).chain(args.level.spec_path());
    let file = vec![args.input.create_output(output, args.output.force, read)?];
    args.output.write_tracks(FileType::Wav, source, &args.tracks, levelling, file, diagnostics)?;
    Ok(Done::Written)
}

/// The set's gain moves when a file is added to it, or mended.
fn refuse_other_gain(output: &Path, gain_db: f64) -> Result<()> {
    let metadata = Reader::open(output)?.metadata;
    let data = metadata.data_channel.or(metadata.share.map(|share| share.data));
    let gain = data.iter().flat_map(|it| &it.applied).rfind(|it| it.0 == Setting::Gain);
    match gain.map_or(0.0, |&(_, db)| db) {
        found if hundredths(found) == gain_db => Ok(()),
        found => Err(Error::about(
            output,
            format!(
                "it was written with a gain of {found:+.2} dB, but the set now needs \
                 {gain_db:+.2} dB; --force renders all of it again"
            ),
        )),
    }
}
