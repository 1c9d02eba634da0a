//! The history as a small table, the latest first. A click on a row goes back to it.

use super::words::{TEXT, changes};
use crate::app::action::Action;
use crate::app::model::tuning::Bench;
use crate::app::model::tuning::history::Tried;
use crate::app::stage::Stage;
use crate::app::widgets::theme;
use crate::figure::Role;
use crate::game::{Setting, Settings};
use crate::number;
use crate::run::{Recipe, Scorecard};
use eframe::egui::{Align2, Button, Color32, FontId, Rect, ScrollArea, Ui, WidgetInfo, pos2, vec2};

const ROW: f32 = 17.0;
/// More rows than this scroll.
const MOST_ROWS: f32 = 5.5;
/// Where each column ends, as a share of the row: the star, three settings, how often and how soon.
const COLUMNS: [f32; 6] = [0.07, 0.27, 0.44, 0.57, 0.77, 0.98];

fn paint(ui: &Ui, row: Rect, cells: [String; 6], colour: Color32) {
    for (cell, end) in cells.into_iter().zip(COLUMNS) {
        let at = pos2(row.left() + end * row.width(), row.top() + ROW / 2.0);
        ui.painter().text(
            at,
            Align2::RIGHT_CENTER,
            cell,
            FontId::proportional(TEXT - 0.5),
            colour,
        );
    }
}

pub(super) fn ui(ui: &mut Ui, stage: &Stage, bench: &Bench, recipe: &Recipe) -> Option<Action> {
    let tried = &bench.history.tried;
    if tried.len() < 2 {
        return None;
    }
    let foremost = recipe.settings.method.profile().foremost;
    let (head, _) = ui.allocate_exact_size(
        vec2(ui.available_width(), ROW),
        eframe::egui::Sense::hover(),
    );
    let symbol = |column: usize| {
        let info = foremost.get(column).map(|setting| setting.info());
        info.filter(|it| it.has_symbol)
            .map_or("", |it| it.symbol)
            .to_owned()
    };
    let names = [
        String::new(),
        symbol(0),
        symbol(1),
        symbol(2),
        "there".into(),
        "evals".into(),
    ];
    paint(ui, head, names, ui.visuals().weak_text_color());
    let best = bench.target.and_then(|target| bench.history.best(target));
    let scrolled = ScrollArea::vertical()
        .id_salt("history")
        .max_height(MOST_ROWS * ROW);
    let rows = scrolled.auto_shrink([false, true]).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut chosen = None;
        for tried in tried.iter().rev() {
            let row = Row {
                tried,
                foremost: &foremost,
                is_best: best == Some(tried.settings),
            };
            chosen = row.ui(ui, stage, bench, recipe).or(chosen);
        }
        chosen
    });
    rows.inner
}

struct Row<'a> {
    tried: &'a Tried,
    /// The settings that have a column.
    foremost: &'a [Setting],
    is_best: bool,
}

impl Row<'_> {
    /// What else sets it apart from the sliders.
    fn remainder(&self, recipe: &Recipe) -> String {
        let own = self.tried.settings;
        let mut alike: Settings = recipe.settings.with_method(own.method);
        for &setting in self.foremost {
            // It is in range, as all that has been tried.
            let _ = alike.set(setting, own.get(setting));
        }
        let method = (own.method != recipe.settings.method).then(|| own.method.label().to_owned());
        let others = Some(changes(own, alike, recipe)).filter(|it| !it.is_empty());
        method
            .into_iter()
            .chain(others)
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn ui(&self, ui: &mut Ui, stage: &Stage, bench: &Bench, recipe: &Recipe) -> Option<Action> {
        let Tried { settings, card } = self.tried;
        let bears = |setting: &&Setting| {
            setting.bears_on(settings.method, !recipe.game.game.followers().is_empty())
        };
        let value = |column: usize| {
            let setting = self.foremost.get(column).filter(bears);
            setting.map_or(String::new(), |&it| {
                number::significant(settings.get(it), 3)
            })
        };
        let scored = card.as_ref().zip(bench.target);
        let often = scored.map_or("–".into(), |(card, target)| {
            format!("{}/{}", card.successes(target), Scorecard::SEEDS)
        });
        let soon = scored.and_then(|(card, target)| card.evaluations(target));
        let soon = soon.map_or("–".into(), |count| format!("{count:.0}"));
        let remainder = self.remainder(recipe);
        let height = if remainder.is_empty() {
            ROW
        } else {
            2.0 * ROW - 4.0
        };
        let is_present = *settings == recipe.settings;
        ui.spacing_mut().interact_size.y = ROW;
        let button =
            Button::selectable(is_present, "").min_size(vec2(ui.available_width(), height));
        let response = ui.add(button.small());
        let named: Vec<String> = self
            .foremost
            .iter()
            .filter(bears)
            .map(|&it| format!("{} = {}", it.info().symbol, number::short(settings.get(it))))
            .chain((!remainder.is_empty()).then(|| remainder.clone()))
            .collect();
        let name = format!(
            "{}{}",
            named.join(", "),
            if self.is_best {
                ": the best so far"
            } else {
                ""
            }
        );
        response.widget_info(|| WidgetInfo::labeled(eframe::egui::Role::Button, true, &name));
        let place = response.rect;
        let role = if self.is_best { Role::Best } else { Role::Text };
        let star = if self.is_best { "★" } else { "" };
        let cells = [star.into(), value(0), value(1), value(2), often, soon];
        paint(
            ui,
            place,
            cells,
            theme::text_colour(stage.canvas.palette(), role),
        );
        let under = pos2(
            place.left() + COLUMNS[0] * place.width() + 6.0,
            place.bottom() - 1.0,
        );
        let weak = ui.visuals().weak_text_color();
        ui.painter_at(place).text(
            under,
            Align2::LEFT_BOTTOM,
            remainder,
            FontId::proportional(TEXT - 1.5),
            weak,
        );
        (response.on_hover_text(name).clicked() && !is_present).then_some(Action::Try(*settings))
    }
}
