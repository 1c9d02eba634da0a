//! The game as maths, as it was written: a family is one follower i, and a sum is Σ.

use super::heading;
use super::theme;
use crate::figure::{Palette, Role};
use crate::formula::{Level, Run, pretty, pretty_range};
use crate::game::{Bound, Game, GameSpec, PlayerSpec};
use crate::number;
use crate::run::SharedGame;
use eframe::egui::text::LayoutJob;
use eframe::egui::{Align, Color32, FontId, Id, RichText, TextFormat, TextStyle, Ui};
use std::sync::Arc;

/// Past these, the editor is the place to read the game.
const MOST_PLAYERS: usize = 9;
const MOST_LINES: usize = 12;
const LONGEST_FORMULA: usize = 240;

/// Each player's problem, line by line. Setting them anew would take a twentieth of every frame.
#[derive(Clone)]
struct Typeset {
    of: (SharedGame, Palette),
    problems: Arc<[Vec<Arc<LayoutJob>>]>,
    definitions: Arc<[Arc<LayoutJob>]>,
}

impl Typeset {
    fn of(ui: &Ui, shared: &SharedGame, palette: Palette) -> Self {
        let id = Id::unique("maths");
        let of = (shared.clone(), palette);
        if let Some(known) = ui
            .data(|data| data.get_temp::<Self>(id))
            .filter(|known| known.of == of)
        {
            return known;
        }
        let game = &shared.game;
        let players = game.spec().players.iter().take(MOST_PLAYERS);
        let typeset = Self {
            of,
            problems: players
                .map(|player| problem(ui, game, player, palette))
                .collect(),
            definitions: definitions(ui, game, palette).into(),
        };
        ui.data_mut(|data| data.insert_temp(id, typeset.clone()));
        typeset
    }
}

pub(crate) fn ui(ui: &mut Ui, shared: &SharedGame, palette: Palette) {
    ui.spacing_mut().item_spacing.y = 1.0;
    let game = &shared.game;
    let players = &shared.game.spec().players;
    let typeset = Typeset::of(ui, shared, palette);
    if !typeset.definitions.is_empty() {
        ui.add_space(6.0);
    }
    for line in typeset.definitions.iter() {
        ui.label(line.clone());
    }
    for (index, lines) in typeset.problems.iter().enumerate() {
        ui.add_space(6.0);
        let role = if index < game.spec().leaders {
            Role::Best
        } else {
            Role::Payoff
        };
        if !game.is_plain_function() {
            ui.label(heading(title(game.spec(), index)).color(theme::text_colour(palette, role)));
        }
        lines.iter().for_each(|line| drop(ui.label(line.clone())));
    }
    if players.len() > MOST_PLAYERS {
        ui.add_space(6.0);
        ui.weak(format!(
            "and {} more, under Edit game",
            players.len() - MOST_PLAYERS
        ));
    }
    for warning in game.warnings().iter().take(MOST_LINES) {
        ui.add_space(6.0);
        ui.label(
            RichText::new(&warning.message)
                .small()
                .color(ui.visuals().warn_fg_color),
        );
    }
}

fn title(spec: &GameSpec, index: usize) -> String {
    let player = &spec.players[index];
    let is_leader = index < spec.leaders;
    let first = if is_leader { 0 } else { spec.leaders };
    let role = if is_leader { " (leader)" } else { "" };
    match player.name.trim() {
        _ if player.is_family() => {
            let role = if player.name.trim().is_empty() {
                ""
            } else {
                role
            };
            format!(
                "{} {}{role}",
                player.family_name(is_leader),
                pretty_range(&player.family)
            )
        }
        // After a family, a player's number depends on the family's size.
        "" if spec.players[first..index].iter().any(PlayerSpec::is_family) => {
            format!("Another {}", if is_leader { "leader" } else { "follower" })
        }
        "" => PlayerSpec::role(index, spec.leaders),
        name => format!("{name}{role}"),
    }
}

fn plain(text: impl Into<String>) -> Vec<Run> {
    vec![Run {
        text: text.into(),
        level: Level::Base,
    }]
}

fn maths(formula: &str, game: &Game) -> Vec<Run> {
    let cut = formula.floor_char_boundary(LONGEST_FORMULA);
    [
        pretty(&formula[..cut], |name| game.has_name(name)),
        plain(if cut < formula.len() { " …" } else { "" }),
    ]
    .concat()
}

/// `x_j for j in 1..m` as x_j, and ", j = 1, …, m".
fn name_and_range(declaration: &str) -> (&str, Vec<Run>) {
    let Some((name, range)) = declaration.split_once(" for ") else {
        return (declaration, Vec::new());
    };
    (
        name,
        plain(format!(",  {}", pretty_range(range).replace(' ', "\u{a0}"))),
    )
}

/// P = a − Q, a line each.
fn definitions(ui: &Ui, game: &Game, palette: Palette) -> Vec<Arc<LayoutJob>> {
    let size = TextStyle::Body.resolve(ui.style()).size;
    let written = &game.spec().definitions;
    let line = |(declaration, formula): &(String, String)| {
        let (name, range) = name_and_range(declaration);
        [
            maths(name, game),
            plain("\u{a0}= "),
            maths(formula, game),
            range,
        ]
        .concat()
    };
    let more = (written.len() > MOST_LINES).then(|| plain("…"));
    let lines = written.iter().take(MOST_LINES).map(line).chain(more);
    let ink = theme::colour(palette, Role::Text);
    lines
        .map(|line| Arc::new(typeset(ui, &line, size, ink)))
        .collect()
}

/// 0 ≤ xⱼ ≤ a, j = 1, …, m
fn bounds(declaration: &str, [low, high]: &[Bound; 2], game: &Game) -> Vec<Run> {
    let (name, range) = name_and_range(declaration);
    let shown = |bound: &Bound| match bound {
        Bound::Number(value) => value.is_finite().then(|| plain(number::short(*value))),
        Bound::Formula(formula) => Some(maths(formula, game)),
    };
    // A bound stays on one line.
    let sign = |sign: &str| plain(format!("\u{a0}{sign}\u{a0}"));
    let mut parts = match (shown(low), maths(name, game), shown(high)) {
        (Some(value), name, _) if low == high => vec![name, sign("="), value],
        (Some(low), name, Some(high)) => vec![low, sign("≤"), name, sign("≤"), high],
        (Some(low), name, None) => vec![name, sign("≥"), low],
        (None, name, Some(high)) => vec![name, sign("≤"), high],
        (None, name, None) => vec![plain("any\u{a0}"), name],
    };
    parts.push(range);
    parts.concat()
}

fn problem(ui: &Ui, game: &Game, player: &PlayerSpec, palette: Palette) -> Vec<Arc<LayoutJob>> {
    let size = TextStyle::Body.resolve(ui.style()).size;
    let ink = |role: Role| theme::colour(palette, role);
    let sense = plain(if player.objective.maximises() {
        "max "
    } else {
        "min "
    });
    let objective = typeset(
        ui,
        &[sense, maths(player.objective.formula(), game)].concat(),
        size,
        ink(Role::Text),
    );
    let ranges: Vec<_> = player
        .variables
        .iter()
        .take(MOST_LINES)
        .map(|(name, ends)| bounds(name, ends, game))
        .collect();
    let ranges = (!ranges.is_empty()).then(|| ranges.join(&plain(",  ")[0]));
    let more =
        (player.subject_to.len().max(player.variables.len()) > MOST_LINES).then(|| plain("…"));
    let limits = player
        .subject_to
        .iter()
        .take(MOST_LINES)
        .map(|text| maths(text, game))
        .chain(ranges)
        .chain(player.integers.iter().take(MOST_LINES).map(|text| {
            let (name, range) = name_and_range(text);
            [maths(name, game), plain("\u{a0}whole"), range].concat()
        }))
        .chain(more);
    let limits = limits.map(|line| typeset(ui, &line, size - 1.0, ink(Role::Faint)));
    std::iter::once(objective)
        .chain(limits)
        .map(Arc::new)
        .collect()
}

/// Sets `runs` in type of `size`. A raised run that follows a lowered one stands above it.
fn typeset(ui: &Ui, runs: &[Run], size: f32, color: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    let mut lowered_width = 0.0;
    let mut gap = 0.0;
    for Run { text, level } in runs.iter().filter(|run| !run.text.is_empty()) {
        // The type's size and its line's height, as shares of `size`. Type stands in the middle of its line.
        let (scale, line, valign) = match level {
            Level::Base => (1.0, 1.5, Align::Center),
            Level::Lowered => (0.75, 0.82, Align::BOTTOM),
            Level::Raised => (0.75, 0.82, Align::TOP),
            Level::Large => (1.25, 1.5, Align::Center),
        };
        let font_id = FontId::proportional(scale * size);
        let width = ui
            .painter()
            .layout_no_wrap(text.clone(), font_id.clone(), color)
            .size()
            .x;
        let back = if *level == Level::Raised {
            lowered_width
        } else {
            0.0
        };
        let line_height = Some(line * size);
        job.append(
            text,
            gap - back,
            TextFormat {
                font_id,
                color,
                line_height,
                valign,
                ..Default::default()
            },
        );
        lowered_width = if *level == Level::Lowered { width } else { 0.0 };
        gap = (back - width).max(0.0);
    }
    job
}
