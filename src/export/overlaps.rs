//! Tests that at one column, and as a slide, no text covers text or data.

use super::subject::figures;
use super::{Page, Subject};
use crate::figure::{
    Align, Area, FALLBACK_FONT, Figure, Obstacle, Palette, Pane, REGULAR_FONT, Scene, Shape, Style,
    overlap,
};
use crate::figure::{Labels, statics};
use crate::game::Settings;
use crate::run::{Quantity, Run, Statics, Varied};
use crate::solver::Executor;
use crate::testing::recipe;
use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};
use std::collections::BTreeSet;

/// By the fonts' own advances, and not by the estimate that laid it out.
fn true_width(text: &str, size: f32) -> f32 {
    let fonts = [REGULAR_FONT, FALLBACK_FONT].map(|file| FontRef::new(file).unwrap());
    let advance = |sign: char| {
        fonts.iter().find_map(|font| {
            let metrics = font.glyph_metrics(Size::new(size), LocationRef::default());
            metrics.advance_width(font.charmap().map(sign)?)
        })
    };
    text.chars().map(|sign| advance(sign).unwrap()).sum()
}

fn inked(shape: &Shape) -> Option<(&str, Area)> {
    let Shape::Text {
        at: [x, y],
        text,
        size,
        align,
        upright,
        ..
    } = shape
    else {
        return None;
    };
    let (width, half) = (true_width(text, *size), 0.5 * size);
    let left = match align {
        Align::Start => *x,
        Align::Middle => x - 0.5 * width,
        Align::End => x - width,
    };
    let area = match upright {
        true => [[x - half, y - 0.5 * width], [x + half, y + 0.5 * width]],
        false => [[left, y - half], [left + width, y + half]],
    };
    Some((text, area))
}

fn holds(outer: Area, inner: Area) -> bool {
    (0..2).all(|axis| outer[0][axis] <= inner[0][axis] && inner[1][axis] <= outer[1][axis])
}

/// What is wrong with `figures` on a page of `size`.
pub(super) fn faults(figures: &[Figure], size: Option<&str>) -> Vec<String> {
    let page = Page {
        size: size.map(|size| size.parse().unwrap()),
        ..Page::slide(Palette { is_dark: false })
    };
    let (poster, sides) = page.fitted(figures).poster(figures);
    let scenes: Vec<Scene> = poster.scenes().collect();
    let frames = scenes.iter().flat_map(|scene| &scene.frame);
    let outside: Vec<_> = poster.head.iter().chain(frames).filter_map(inked).collect();
    let mut all = outside.clone();
    let mut faults = Vec::new();
    let style = Style {
        palette: page.palette,
        text_size: 1.0,
        marker_size: 1.0,
        has_title: true,
        density: 1.0,
    };
    for scene in &scenes {
        let data: Vec<_> = scene
            .marks
            .iter()
            .flat_map(|it| Obstacle::of(it, style))
            .collect();
        for (text, area) in scene.marks.iter().filter_map(inked) {
            if data.iter().any(|it| it.touches(area)) || !holds(scene.clip, area) {
                faults.push(format!("`{text}` covers data or is cut off"));
            }
            all.push((text, area));
        }
        let intruders = outside
            .iter()
            .filter(|(_, area)| overlap(*area, scene.clip));
        faults.extend(intruders.map(|(text, _)| format!("`{text}` reaches into a plot")));
    }
    for (index, (text, area)) in all.iter().enumerate() {
        if !holds([[0.0; 2], sides], *area) || text.ends_with('…') {
            faults.push(format!("`{text}` is cut off"));
        }
        let covered = all[..index].iter().filter(|other| overlap(*area, other.1));
        faults.extend(covered.map(|(other, _)| format!("`{text}` covers `{other}`")));
    }
    let titles = figures.iter().flat_map(|it| [&it.x.label, &it.y.label]);
    for word in titles.flat_map(|title| title.split(' ')) {
        if !word.contains('$') && !all.iter().any(|(text, _)| text.contains(word)) {
            faults.push(format!("`{word}` is broken"));
        }
    }
    faults
}

#[test]
fn no_text_covers_text_or_data_in_any_plot() {
    let settings = Settings {
        leader_iterations: 12,
        ..Settings::default()
    };
    let mut seen = BTreeSet::new();
    let mut found = Vec::new();
    for preset in [
        "duopoly",
        "example2",
        "oligopoly",
        "rastrigin",
        "makers",
        "chase",
    ] {
        let run = Run::record(recipe(preset, settings), &Executor::new(true)).unwrap();
        // This one solves the game 63 times.
        let is_wanted = |pane: &Pane| *pane != Pane::Statics || preset == "duopoly";
        for pane in Pane::of(run.game()).filter(is_wanted) {
            let Ok(figures) = figures(&run, Subject::Plot(pane)) else {
                continue;
            };
            seen.insert(pane);
            for size in [Some("8cm"), None] {
                let faults = faults(&figures, size).into_iter();
                found.extend(faults.map(|it| format!("{preset}, {pane:?}, {size:?}: {it}")));
            }
        }
    }
    assert_eq!(found, [""; 0]);
    assert_eq!(Vec::from_iter(seen), Pane::ALL);
}

#[test]
fn sweeps_are_clear_at_one_column_and_have_one_legend() {
    let recipe = recipe("duopoly", Settings::default());
    let game = recipe.game.game.clone();
    let varied = |constant: &str| Varied {
        constant: constant.into(),
        values: vec![0.0, 40.0, 80.0],
    };
    let labels = Labels {
        across: r"the unit cost $\gamma_1$ of the firm that moves first".into(),
        up: "equilibrium quantity".into(),
        ..Labels::default()
    };
    for (second, quantities) in [(None, 6), (Some(varied("d")), 2)] {
        let job = Statics {
            recipe: recipe.clone(),
            first: varied("c"),
            second,
            orders: game.orders().to_vec(),
        };
        let row = |index| job.row(index, &Executor::new(false));
        let rows: Vec<_> = (0..job.size()).map(row).collect();
        let draw = |quantity| statics(&job, &rows, quantity, &labels);
        let all = Quantity::all(&game);
        let figures: Vec<Figure> = all[..quantities].iter().flat_map(draw).collect();
        assert_eq!(figures.len(), 6);
        for size in [Some("8cm"), None] {
            assert_eq!(faults(&figures, size), [""; 0]);
        }
        let svg = super::svg::svg(&figures, Page::slide(Palette { is_dark: false })).unwrap();
        assert_eq!(svg.matches("rests on a bound").count(), 1);
        assert!(svg.contains("γ₁") && !svg.contains("gamma"));
    }
}

#[test]
fn a_subscript_is_lowered_and_a_joined_word_is_not() {
    let figure = Figure::message(r"$\beta_H$ and unit_cost", "");
    let svg = super::svg::svg(&[figure], Page::slide(Palette { is_dark: false })).unwrap();
    assert!(
        svg.contains(">β<tspan") && svg.contains(">H</tspan>") && svg.contains(" and unit_cost<")
    );
}

#[test]
fn a_page_that_is_too_small_is_found_out() {
    let run = Run::record(
        recipe("oligopoly", Settings::default()),
        &Executor::new(true),
    );
    let followers = figures(&run.unwrap(), Subject::Plot(Pane::Followers)).unwrap();
    assert!(!faults(&followers, Some("4x4cm")).is_empty());
}
