//! `ipso sweep`

use super::interrupt::{self, unless_stopped};
use super::progress::Progress;
use super::setup::{Failure, Setup, print, warn};
use crate::export::comparison::Notation;
use crate::export::{Page, Size, picture_format, save_picture, statics, tables};
use crate::figure::{self, Figure, Labels, Palette};
use crate::formula::{canonical_name, did_you_mean};
use crate::game::{Game, Order};
use crate::number;
use crate::play::Solver;
use crate::run::{Quantity, Statics, StaticsRow, Varied};
use crate::solver::Executor;
use rayon::prelude::*;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::channel;

/// More panels would each be too small to read.
const MOST_PANELS: usize = 6;
const FORM: &str = "Write NAME=FROM:TO:COUNT, such as c=0:40:9.";

#[derive(clap::Args)]
pub(super) struct Sweep {
    /// A game file, a preset's name, or - for standard input
    game: PathBuf,
    /// A constant, its first and last value, and how many values
    #[arg(value_name = "NAME=FROM:TO:COUNT")]
    range: String,
    /// A second constant, for a row at each pair of values, and maps in place of curves
    #[arg(value_name = "NAME=FROM:TO:COUNT")]
    second: Option<String>,
    #[command(flatten)]
    setup: Setup,
    /// An order of play to solve each value in [default: the game's own]
    #[arg(long, value_enum)]
    order: Vec<Order>,
    /// Where to write the table, as .csv, .md or .tex [default: CSV on standard output, unless there is a --figure]
    #[arg(long, value_name = "FILE")]
    table: Vec<PathBuf>,
    /// Where to draw the figure, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE")]
    figure: Option<PathBuf>,
    /// A column of the table to draw, such as `price` or "Firm 1 payoff" [default: the first six]
    #[arg(long, value_name = "COLUMN", requires = "figure")]
    show: Vec<String>,
    /// The figure's title
    #[arg(long, value_name = "TEXT", requires = "figure")]
    title: Option<String>,
    /// The label under the constant's axis
    #[arg(long, value_name = "TEXT", requires = "figure")]
    x_label: Option<String>,
    /// The label beside the other axis: of what is shown, or in a map of the second constant
    #[arg(long, value_name = "TEXT", requires = "figure")]
    y_label: Option<String>,
    /// The figure's size, such as 8cm, 8x6cm or 1920x1080 [default: a slide's]
    #[arg(long, requires = "figure")]
    size: Option<Size>,
}

/// The constant that `range` names, and up to `most` values.
fn varied(range: &str, most: usize, game: &Game) -> Result<Varied, Failure> {
    let (name, ends) = range.split_once('=').unwrap_or((range, ""));
    let [from, to, count] = ends.split(':').collect::<Vec<_>>()[..] else {
        return Err(format!("`{range}` is no range. {FORM}").into());
    };
    let names = || game.spec().constants.iter().map(|(name, _)| name.as_str());
    let Some(name) = names().find(|known| canonical_name(known) == canonical_name(name.trim()))
    else {
        let nearest = did_you_mean(name, names());
        return Err(format!("The game has no constant `{name}`.{nearest}").into());
    };
    let end = |text: &str| match number::parse(text) {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(format!("The ends of `{range}` must be finite.")),
        Err(error) => Err(format!("{name}: {error}")),
    };
    let count = count
        .trim()
        .parse()
        .ok()
        .filter(|count| (1..=most).contains(count));
    let count =
        count.ok_or_else(|| format!("COUNT must be a whole number from 1 to {most}. {FORM}"))?;
    let values = Statics::spaced([end(from)?, end(to)?], count, game.is_count(name));
    Ok(Varied {
        constant: name.to_owned(),
        values,
    })
}

/// The rows of `sweep`, or after Ctrl-C those that were done.
fn solved(sweep: &Statics) -> Vec<StaticsRow> {
    let progress = Progress::counting(sweep.size(), "runs");
    let (sweep, bar) = (sweep.clone(), progress.bar.clone());
    let (sender, done) = channel();
    unless_stopped(&Executor::new(false), move |executor| {
        // Threads take the rows in order, so that those done make one stretch.
        let waiting = (0..sweep.size()).take_while(|_| !executor.is_cancelled());
        waiting.par_bridge().for_each(|index| {
            let row = sweep.row(index, executor);
            // A run that was cut short has no result.
            if !executor.is_cancelled() && sender.send((index, row)).is_ok() {
                bar.inc(1);
            }
        });
    });
    let mut rows: Vec<(usize, StaticsRow)> = done.try_iter().collect();
    rows.sort_by_key(|(index, _)| *index);
    rows.into_iter().map(|(_, row)| row).collect()
}

impl Sweep {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        if self.y_label.is_some() && self.show.is_empty() && self.second.is_none() {
            return Err("--y-label needs --show, to say which column it names.".into());
        }
        let outputs = self.table.iter().chain(&self.figure);
        self.setup
            .check_outputs(std::slice::from_ref(&self.game), outputs)?;
        self.table
            .iter()
            .try_for_each(|path| Notation::of(path).map(drop))?;
        self.figure
            .iter()
            .try_for_each(|path| picture_format(path).map(drop))?;
        self.setup.start_threads()?;
        let sweep = self.statics()?;
        let shown = self.shown(&sweep)?;
        let rows = solved(&sweep);
        self.write(&sweep, &rows, &shown)?;
        Ok(match sweep.shortfall(&rows) {
            Some(shortfall) => interrupt::stopped(&shortfall),
            None => ExitCode::SUCCESS,
        })
    }

    fn write(
        &self,
        sweep: &Statics,
        rows: &[StaticsRow],
        shown: &[Quantity],
    ) -> Result<(), Failure> {
        if self.table.is_empty() && self.figure.is_none() {
            return print(|out| tables::write_to(out, statics::csv_rows(sweep, rows)));
        }
        // One file that cannot be written does not cost the others.
        let tables = self
            .table
            .iter()
            .map(|path| statics::write(sweep, rows, path).map(warn));
        let figure = self.figure.iter().map(|path| {
            let figures = self.figures(sweep, rows, shown);
            let page = Page {
                size: self.size,
                ..Page::slide(Palette { is_dark: false })
            };
            save_picture(&figures, path, page)
        });
        let written: Vec<_> = tables.chain(figure).collect();
        Ok(written.into_iter().collect::<Result<(), _>>()?)
    }

    fn figures(&self, sweep: &Statics, rows: &[StaticsRow], shown: &[Quantity]) -> Vec<Figure> {
        let labels = Labels {
            title: self.title.clone().unwrap_or_default(),
            across: self.x_label.clone().unwrap_or_default(),
            up: self.y_label.clone().unwrap_or_default(),
        };
        let draw = |quantity| figure::statics(sweep, rows, quantity, &labels);
        let mut figures: Vec<Figure> = shown.iter().flat_map(draw).collect();
        for figure in &mut figures {
            // Several panels go by their axes.
            if shown.len() > 1 && self.title.is_none() {
                figure.title.clear();
            }
            let notes = sweep
                .shortfall(rows)
                .into_iter()
                .chain([figure.note.clone()]);
            figure.note = notes.collect::<Vec<_>>().join(" ").trim().to_owned();
        }
        figures
    }

    /// Fails now, and not half way, on a value, an order or a method that the game refuses.
    fn statics(&self) -> Result<Statics, Failure> {
        let recipe = self.setup.recipe(self.setup.load(&self.game)?)?;
        let game = &recipe.game.game;
        let most = match self.second {
            None => Statics::MOST_VALUES,
            Some(_) => Statics::MOST_IN_MAP,
        };
        let first = varied(&self.range, most, game)?;
        let second = self
            .second
            .as_ref()
            .map(|range| varied(range, most, game))
            .transpose()?;
        if second
            .as_ref()
            .is_some_and(|it| it.constant == first.constant)
        {
            return Err(format!(
                "`{}` is varied twice. Name two different constants.",
                first.constant
            )
            .into());
        }
        let mut orders = Vec::new();
        for order in self
            .order
            .iter()
            .copied()
            .chain(self.order.is_empty().then(|| game.order()))
        {
            let played = game.with_order(order)?;
            Solver::new(&played, recipe.settings, recipe.seed)?;
            if !orders.contains(&played.order_in_effect()) {
                orders.push(played.order_in_effect());
            }
        }
        let sweep = Statics {
            recipe,
            first,
            second,
            orders,
        };
        for cell in 0..sweep.cells() {
            sweep.game_at(&sweep.at(cell))?;
        }
        Ok(sweep)
    }

    fn shown(&self, sweep: &Statics) -> Result<Vec<Quantity>, Failure> {
        // A count's largest value has the most players.
        let largest = |it: &Varied| it.values.iter().copied().fold(f64::MIN, f64::max);
        let largest: Vec<f64> = sweep.varied().map(largest).collect();
        let mut all = Quantity::all(&sweep.game_at(&largest)?);
        if self.show.is_empty() {
            // A map shows one order of play.
            let maps = sweep.second.as_ref().map(|_| sweep.orders.len());
            all.truncate(MOST_PANELS / maps.unwrap_or(1));
            return Ok(all);
        }
        let find = |name: &String| {
            all.iter()
                .find(|it| it.name() == name)
                .cloned()
                .ok_or_else(|| {
                    let nearest = did_you_mean(name, all.iter().map(Quantity::name));
                    format!("The table has no column `{name}`.{nearest}").into()
                })
        };
        self.show.iter().map(find).collect()
    }
}
