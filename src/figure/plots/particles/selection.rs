//! The concentration probabilities of all M + Q particles, and the lottery that is drawn by them.

use crate::figure::plots::list::{Plot, Reads};
use crate::figure::{Align, Axis, Figure, Mark, Marker, Moment, Phase, Role, Swatch, Ticks};
use crate::optimiser::{Fate, Trace};

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["selection"],
    title: |_| TITLE,
    help: "Each bar is a particle's chance in one draw of the lottery that picks who stays.\n\n\
           A particle whose payoff is like many others' has a high concentration and a low chance, so the swarm stays varied.\n\n\
           concentration D(i) = 1 / Σⱼ |f(i) − f(j)|\nchance P(i) = (1 / D(i)) / Σₖ (1 / D(k))",
    width: 440.0,
    reads: Reads::Leader,
    draw: |data| vec![selection(&data.leader.moment)],
    ..Plot::STRIP
};

const TITLE: &str = "Concentration probabilities";
/// Past this many bars, their markers would overlap.
const MOST_MARKERS: usize = 80;
/// The opacity of a bar that has not been drawn yet.
const WAITING: f32 = 0.25;

/// One iteration's lottery, as far as it has been drawn.
struct Lottery<'a> {
    trace: &'a Trace,
    /// The particles from best to worst, as their bars stand.
    ranked: Vec<usize>,
    drawn: usize,
}

impl<'a> Lottery<'a> {
    fn at(moment: &Moment<'a>) -> Self {
        let trace = moment.trace;
        let mut ranked: Vec<usize> = (0..trace.count()).collect();
        ranked.sort_by(|&a, &b| trace.scores[a].order(trace.scores[b]));
        Self {
            trace,
            ranked,
            drawn: moment.draws_made(),
        }
    }

    fn is_over(&self) -> bool {
        self.drawn >= self.trace.size()
    }

    fn percent(&self, particle: usize) -> f64 {
        100.0 * self.trace.chances[particle]
    }

    fn across(&self, particle: usize) -> f64 {
        self.ranked
            .iter()
            .position(|&it| it == particle)
            .map_or(0.0, |rank| (rank + 1) as f64)
    }

    /// `None` while its fate is open.
    fn is_kept(&self, particle: usize) -> Option<bool> {
        match self.trace.draw_of(particle) {
            _ if self.is_over() => Some(self.trace.kept[particle]),
            Some(draw) if draw <= self.drawn => Some(true),
            _ => None,
        }
    }

    fn draw_bar(&self, figure: &mut Figure, particle: usize) {
        let top = figure.y.range[1];
        let x = self.across(particle);
        let height = figure.y.pin(self.percent(particle));
        let own = if particle >= self.trace.size() {
            Fate::New
        } else {
            Fate::Kept
        };
        let (fate, opacity) = match self.is_kept(particle) {
            Some(true) => (own, 0.9),
            Some(false) => (Fate::Dropped, 0.9),
            None => (own, WAITING),
        };
        let (marker, role) = fate.look();
        figure.marks.push(Mark::Patch {
            x: [x - 0.38, x + 0.38],
            y: [0.0, height.max(0.008 * top)],
            ink: role.faded(opacity),
            tag: Some(particle),
        });
        if fate != Fate::Kept && self.trace.count() <= MOST_MARKERS {
            let over = [x, figure.y.pin(height + 0.07 * top)];
            figure
                .marks
                .push(Mark::dot(over, marker, role.faded(opacity)));
        }
    }

    /// Says what luck a particle had, at the `level`-th height, with a line down to its bar.
    fn tell(&self, figure: &mut Figure, particle: usize, level: u8) {
        let (fate, role) = match (self.is_kept(particle), self.trace.draw_of(particle)) {
            (None, _) => (String::new(), Role::Text),
            (Some(false), _) => (": never drawn".into(), Role::Dropped),
            (Some(true), Some(_))
                if self.is_over() && self.trace.fate(particle) == Fate::Recalled =>
            {
                (": drawn, then replaced".into(), Role::Recalled)
            }
            (Some(true), Some(draw)) => (format!(": won draw {draw}"), Role::Text),
            (Some(true), None) => (": drawn".into(), Role::Text),
        };
        let x = self.across(particle);
        let y = figure.y.at(0.92 - 0.24 * f64::from(level));
        let foot = figure.y.pin(self.percent(particle));
        figure
            .marks
            .push(Mark::line(vec![[x, foot], [x, y]], role.faded(0.6), 1.0));
        figure.marks.push(Mark::Label {
            at: [x, y],
            text: format!("{:.1}%{fate}", self.percent(particle)),
            ink: role.into(),
            align: Align::Middle,
        });
    }
}

pub(crate) fn selection(moment: &Moment) -> Figure {
    let trace = moment.trace;
    let count = trace.count();
    if count == trace.size() && !trace.is_bred() {
        return Figure::message(
            TITLE,
            "No newcomers, so no lottery: every particle is kept.",
        );
    }
    // A fixed top keeps the axis still. The rare bar that passes it is cut off.
    let top = (400.0 / count as f64).min(100.0);
    // The bars are in order of merit, and numbers under them would be taken for the particles' own.
    let across = Axis::new("", [0.3, count as f64 + 0.7], Ticks::None);
    let names = [
        (0.1, "best"),
        (0.5, "a bar for each particle"),
        (0.9, "worst"),
    ];
    let names = names.map(|(share, name)| (across.at(share), name.to_owned()));
    let mut figure = Figure {
        title: TITLE.into(),
        x: Axis {
            ticks: Ticks::Named(names.into()),
            ..across
        },
        y: Axis::new("chance, %", [0.0, top], Ticks::Linear),
        ..Figure::default()
    };
    let lottery = Lottery::at(moment);
    (0..count).for_each(|particle| lottery.draw_bar(&mut figure, particle));
    if trace.is_bred() || moment.phase == Some(Phase::Recall) {
        // What is recalled was in no lottery, so it stands on the floor, under the bar whose place it takes.
        let (marker, role) = Fate::Recalled.look();
        let floor = |replaced| Mark::dot([lottery.across(replaced), 0.0], marker, role);
        figure
            .marks
            .extend(trace.recalls.iter().map(|recall| floor(recall.replaced)));
    }
    if trace.is_bred() {
        figure.y.label = "chance to breed, %".into();
        moment.explain_generation(&mut figure);
        return figure;
    }
    let picked = moment.hovered.or(moment.chosen).or(moment.asked);
    let picked = picked.filter(|&particle| particle < count);
    if !lottery.is_over() && lottery.drawn > 0 {
        let latest = trace.draws.get(lottery.drawn - 1);
        latest
            .into_iter()
            .for_each(|&particle| lottery.tell(&mut figure, particle as usize, 0));
    } else if let Some(particle) = picked.or(trace.unluckiest().filter(|_| moment.is_at_rest())) {
        let twin = trace.twin_of(particle).filter(|_| lottery.is_over());
        twin.into_iter()
            .for_each(|twin| lottery.tell(&mut figure, twin, 0));
        lottery.tell(&mut figure, particle, u8::from(twin.is_some()));
        let foot = [lottery.across(particle), 0.0];
        figure
            .marks
            .extend(picked.map(|_| Mark::dot(foot, Marker::Ring, Role::Text)));
    }
    figure.explain(Swatch::Patch(Role::Particle), "drawn, so kept");
    figure.explain(Swatch::Dot(Marker::Diamond, Role::Newcomer), "newcomer");
    figure.explain(
        Swatch::Dot(Marker::Cross, Role::Dropped),
        "never drawn, so dropped",
    );
    figure
}
