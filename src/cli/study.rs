//! `ipso study`: the rows go to a file or standard output, and progress and a summary to standard error.

use super::{Setup, assignment, print, report::table};
use crate::export::tables;
use crate::game::Settings;
use crate::number;
use crate::run::{Batch, Knob, Study, Summary, Target, Wake};
use indicatif::{ProgressBar, ProgressStyle};
use std::path::Path;
use std::sync::Arc;

pub(super) fn study(setup: &Setup, seeds: usize, vary: &[String], csv: Option<&Path>) -> Result<(), String> {
    setup.protect(csv)?;
    // Better found out now than after the runs.
    if let Some(folder) = csv.and_then(Path::parent).filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
    {
        return Err(format!("Cannot write the rows: there is no folder {}.", folder.display()));
    }
    let base = setup.recipe()?;
    let mut axes: Vec<(Knob, Vec<f64>)> = Vec::new();
    for text in vary {
        let (knob, values) = assignment(text, &base.game.game)?;
        if axes.iter().any(|(known, _)| *known == knob) {
            return Err(format!("`{text}` varies what an earlier --vary does. Give all its values in one."));
        }
        let values = values.split(',').map(|value| knob.parse_value(value)).collect::<Result<_, _>>()?;
        axes.push((knob, values));
    }
    let batch = run(Study::new(base, axes, seeds)?);
    if let Some(error) = batch.error() {
        return Err(error.clone());
    }
    let targets = Target::of_cells(&batch);
    let rows = tables::trials([&batch], |cell| targets[cell]);
    match csv {
        Some(path) => tables::write(path, rows)?,
        None => print(|out| tables::write_to(out, rows))?,
    }
    eprint!("{}", summary(&batch, &targets));
    Ok(())
}

fn run(study: Study) -> Batch {
    let waiter = std::thread::current();
    let batch = Batch::start(study, &(Arc::new(move || waiter.unpark()) as Wake));
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(batch.progress().1 as u64).with_style(style);
    while batch.is_running() {
        bar.set_position(batch.progress().0 as u64);
        std::thread::park();
    }
    bar.finish_and_clear();
    batch
}

fn summary(batch: &Batch, targets: &[Option<Target>]) -> String {
    let cells = &batch.study().cells;
    let all: Vec<Settings> = cells.iter().map(|cell| cell.settings).collect();
    let mut rows = vec![
        ["Varied", "Best checked", "After polish (95%)", "Swarm alone (95%)", "Evaluations to get there"]
            .map(String::from)
            .to_vec(),
    ];
    for (index, (cell, target)) in cells.iter().zip(targets).enumerate() {
        let is_varied =
            |name: &String| batch.study().axes.iter().any(|(knob, _)| *knob == Knob::Constant(name.clone()));
        let constants = cell.game.game.spec().constants.iter().filter(|(name, _)| is_varied(name));
        let varied = constants
            .map(|(name, value)| format!("{name} = {}", number::short(*value)))
            .chain(cell.settings.differences(&all));
        let summary = Summary::new(&batch.trials(index), *target);
        rows.push(vec![
            varied.collect::<Vec<_>>().join(", "),
            target.map_or("none".into(), |target| number::full(target.value)),
            summary.share(summary.polished),
            summary.share(summary.by_swarm),
            summary.evaluations.map_or("none".into(), number::short),
        ]);
    }
    table(&rows)
}
