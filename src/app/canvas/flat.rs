//! A flat figure in egui_plot: its axes, and how it is panned and zoomed.

use super::corner::{empty_corner, legend_corner};
use super::items::{add_marks, pixel};
use super::paint::area;
use super::pointer::Pointer;
use super::sheet::{Sheet, Shown};
use super::texture::{Order, Texture};
use crate::app::meanings;
use crate::app::widgets::region;
use crate::app::widgets::theme::colour;
use crate::app::widgets::{explained_in_part, fitting_size};
use crate::figure::{Axis, Figure, Painting, Pen, Place, Role, Ticks};
use eframe::egui::{
    Align2, Button, FontId, Id, PointerButton, Pos2, Rect, Response, RichText, Sense, TextStyle,
    Ui, UiBuilder, Vec2, vec2,
};
use egui_plot::{
    AxisHints, ColorConflictHandling, Corner, GridInput, GridMark, HoverPosition, Legend, Line,
    Plot, PlotImage, PlotItem, PlotMemory, PlotUi,
};
use std::cell::RefCell;

/// The share of the way to a figure's new ranges that the axes go in a second, as a rate.
const GLIDE_RATE: f64 = 9.0;
/// The wheel's travel, in points, that zooms by a factor of e.
pub(super) const WHEEL: f32 = 300.0;
/// The narrowest range, as a share of its numbers: beyond it they have no more digits.
const DEEPEST: f64 = 1e-11;
const WIDEST: f64 = 1e30;
/// The most pixels a side of a landscape's picture.
const LARGEST_PICTURE: f32 = 2048.0;

/// In a smaller place, numbers on the axes would leave no room for the plot.
const LEAST_WITH_AXES: f32 = 52.0;

/// An axis's label shrinks to this size before it is cut.
const LEAST_LABEL: f32 = 7.0;

type Ranges = [[f64; 2]; 2];

/// How one flat plot is being looked at.
#[derive(Default)]
pub(super) struct Viewpoint {
    /// What the axes span. `None` starts afresh.
    ranges: Option<Ranges>,
    pub visible: [Option<[f64; 2]>; 2],
}

impl Viewpoint {
    /// The ranges a step nearer to `goal`, so that an axis never jumps.
    fn glide(&mut self, ui: &Ui, goal: Ranges) -> Ranges {
        let share = -(-GLIDE_RATE * f64::from(ui.input(|input| input.stable_dt).min(0.1))).exp_m1();
        let now = self.ranges.unwrap_or(goal);
        let ranges = [0, 1].map(|axis| {
            let now = now[axis];
            let goal = goal[axis];
            let is_there =
                (0..2).all(|end| (goal[end] - now[end]).abs() < 2e-3 * (goal[1] - goal[0]));
            let next = [0, 1].map(|end| now[end] + share * (goal[end] - now[end]));
            self.visible[axis].unwrap_or(if is_there || !(next[1] - next[0]).is_normal() {
                goal
            } else {
                next
            })
        });
        if (0..2).any(|axis| self.visible[axis].is_none() && ranges[axis] != goal[axis]) {
            ui.ctx().request_repaint();
        }
        ranges
    }

    #[cfg(test)]
    pub fn ranges(&self) -> Option<Ranges> {
        self.ranges
    }
}

/// `range` with `share` of its width more at each end.
fn padded([from, to]: [f64; 2], share: f64) -> [f64; 2] {
    let room = share * (to - from);
    if from - room < to + room {
        [from - room, to + room]
    } else {
        [from - 1.0 - from.abs(), from + 1.0 + from.abs()]
    }
}

/// An axis as egui_plot draws it. `ticks` is filled when egui_plot asks for the grid, and then names its lines.
fn hints<'a>(
    sheet: &Sheet,
    axis: &Axis,
    ticks: &'a RefCell<Vec<(f64, String)>>,
    label_size: f32,
    hints: AxisHints<'a>,
) -> AxisHints<'a> {
    let size = sheet.style.text_size;
    let palette = sheet.style.palette;
    let label = if sheet.is_compact {
        String::new()
    } else {
        axis.title()
    };
    hints
        .label(
            RichText::new(label)
                .size(label_size)
                .color(colour(palette, Role::Text)),
        )
        .label_spacing(0.0..=1.0)
        .tick_label_font(FontId::proportional(size))
        .tick_label_color(colour(palette, Role::Faint))
        .formatter(move |mark, _| {
            ticks
                .borrow()
                .iter()
                .find(|(place, _)| *place == mark.value)
                .map(|(_, text)| text.clone())
                .unwrap_or_default()
        })
}

/// Our ticks as egui_plot's. They are spaced already, so each claims a step that is too wide to fade.
fn grid(
    input: &GridInput,
    ticks: Vec<(f64, String)>,
    named: &RefCell<Vec<(f64, String)>>,
) -> Vec<GridMark> {
    let marks = ticks
        .iter()
        .map(|&(value, _)| GridMark {
            value,
            step_size: input.bounds.1 - input.bounds.0,
        })
        .collect();
    named.replace(ticks);
    marks
}

fn image(
    ui: &Ui,
    sheet: &Sheet,
    texture: &mut Texture,
    ranges: Ranges,
    size: Vec2,
) -> Option<PlotImage> {
    let raster = sheet.figure.raster()?.clone();
    let density = ui.pixels_per_point();
    let width = |[from, to]: [f64; 2]| to - from;
    let pixels = |axis: usize| {
        // In coarse steps, so that a zoom or a resize asks for few pictures.
        let share = ((width(raster.ranges[axis]) / width(ranges[axis])).log2() * 4.0)
            .round()
            .clamp(-12.0, 1.0)
            / 4.0;
        ((density * size[axis] * share.exp2() as f32).min(LARGEST_PICTURE) as usize)
            .next_multiple_of(16)
    };
    let palette = sheet.style.palette;
    let line_width = density * sheet.style.line_width(0.8);
    let painting = Painting {
        palette,
        ranges: raster.ranges,
        size: [pixels(0), pixels(1)],
        line_width,
        is_draped: false,
    };
    let (painted, id) = texture.request(ui.ctx(), Order { raster, painting })?;
    let [x, y] = painted.raster.ranges;
    let centre = [x[0].midpoint(x[1]), y[0].midpoint(y[1])];
    Some(PlotImage::new(
        "",
        id,
        centre.into(),
        vec2(width(x) as f32, width(y) as f32),
    ))
}

/// egui_plot keeps the plain wheel for panning, but on a map people expect it to zoom.
fn zoom_by_wheel(plot: &mut PlotUi) {
    let factor = (plot.ctx().input(|input| input.smooth_scroll_delta.y) / WHEEL).exp();
    let low = plot.plot_bounds().min();
    let high = plot.plot_bounds().max();
    let has_room = |axis: usize| match factor > 1.0 {
        true => high[axis] - low[axis] > (DEEPEST * high[axis].abs()).max(1.0 / WIDEST),
        false => high[axis] - low[axis] < WIDEST,
    };
    if factor != 1.0 && plot.response().contains_pointer() && (0..2).all(has_room) {
        plot.zoom_bounds_around_hovered(Vec2::splat(factor));
    }
}

pub(super) fn show(
    ui: &mut Ui,
    sheet: &Sheet,
    viewpoint: &mut Viewpoint,
    texture: &mut Texture,
    pointer: &mut Pointer,
) -> Shown {
    let figure = sheet.figure;
    let style = sheet.style;
    let size = sheet.style.text_size;
    let id = Id::unique(("plot", sheet.name));
    let is_fresh = viewpoint.ranges.is_none();
    let ranges = viewpoint.glide(ui, figure.ranges());
    let title = |axis: &Axis| {
        if sheet.is_compact || axis.label.is_empty() {
            0.0
        } else {
            1.55 * size
        }
    };
    let place = sheet
        .place
        .with_min_x(sheet.place.left() + 0.2 * title(&figure.y));
    let below = 1.3 * size + title(&figure.x);
    let beside = 0.8 * title(&figure.y)
        + style.gutter(&style.ticks_up(&figure.y.ticks, figure.y.range, place.height() - below));
    let is_bare = sheet.is_compact && place.size().min_elem() < LEAST_WITH_AXES;
    let outer = (place.size()
        - if is_bare {
            Vec2::ZERO
        } else {
            vec2(beside, below)
        })
    .max(Vec2::splat(4.0 * style.margin()));
    let inner = outer - Vec2::splat(2.0 * style.margin());
    let [x, y] = [0, 1].map(|axis| padded(ranges[axis], f64::from(style.margin() / inner[axis])));

    let image = image(ui, sheet, texture, ranges, inner);
    let is_map = figure.raster().is_some();
    let is_live = sheet.is_live;
    let hovered = ui
        .input(|input| input.pointer.hover_pos())
        .filter(|_| is_live)
        .and_then(|at| pointer.tag_at(at));
    // A mark under the pointer is described by whoever tagged it.
    let has_read_out = is_live && hovered.is_none() && !ui.input(|input| input.pointer.any_down());
    let [x_ticks, y_ticks] = Default::default();
    // Markers have room on the bounds, but numbers past them would mean nothing.
    let within = |input: &GridInput, axis: usize| {
        padded(
            [input.bounds.0, input.bounds.1],
            f64::from((0.5 - style.margin()) / outer[axis]),
        )
    };
    let label_size = |axis: &Axis, room| fitting_size(ui, &axis.title(), room, [LEAST_LABEL, size]);
    let mut plot = Plot::new(id)
        .id(id)
        .width(place.width())
        .height(place.height())
        .default_x_bounds(x[0], x[1])
        .default_y_bounds(y[0], y[1])
        .custom_x_axes(vec![
            hints(
                sheet,
                &figure.x,
                &x_ticks,
                label_size(&figure.x, outer.x),
                AxisHints::new_x(),
            )
            .min_thickness(below),
        ])
        .custom_y_axes(vec![
            hints(
                sheet,
                &figure.y,
                &y_ticks,
                label_size(&figure.y, outer.y),
                AxisHints::new_y(),
            )
            .min_thickness(beside),
        ])
        .x_grid_spacer(|input| {
            grid(
                &input,
                style.ticks_across(&figure.x.ticks, within(&input, 0), outer.x),
                &x_ticks,
            )
        })
        .y_grid_spacer(|input| {
            grid(
                &input,
                style.ticks_up(&figure.y.ticks, within(&input, 1), outer.y),
                &y_ticks,
            )
        })
        .show_axes(!is_bare)
        .grid_spacing(0.0..=1.0)
        .grid_color(colour(style.palette, Role::Grid))
        .cursor_color(colour(style.palette, Role::Faint.faded(0.6)))
        .show_grid(!is_map)
        .show_background(!is_map)
        .show_crosshair(!is_map)
        .show_x(has_read_out)
        .show_y(false)
        .sense(if is_live {
            Sense::CLICK | Sense::DRAG
        } else {
            Sense::hover()
        })
        .allow_zoom(is_live)
        .allow_axis_zoom_drag(is_live)
        .allow_scroll(false)
        .pan_pointer_button(if sheet.is_steered {
            PointerButton::Middle
        } else {
            PointerButton::Primary
        })
        .label_formatter(|hover| {
            let (HoverPosition::Elsewhere { position }
            | HoverPosition::NearDataPoint { position, .. }) = hover;
            Some(figure.reading([position.x, position.y], ranges))
        });
    if matches!(figure.x.ticks, Ticks::Timeline(_)) {
        let timeline = Id::unique("the leader's iterations");
        plot = plot
            .link_axis(timeline, [true, false])
            .link_cursor(timeline, [true, false]);
    }
    if sheet.has_inset_legend {
        let legend = Legend::default()
            .position(legend_corner(figure))
            .text_style(TextStyle::Small);
        plot = plot.legend(
            legend
                .follow_insertion_order(true)
                .color_conflict_handling(ColorConflictHandling::PickFirst),
        );
    }
    let mut child = ui.new_child(region(ui, sheet.name).max_rect(place));
    child
        .style_mut()
        .text_styles
        .insert(TextStyle::Small, FontId::proportional(size));
    let drawn = plot.show(&mut child, |plot| {
        if is_fresh {
            plot.set_auto_bounds(true);
        } else if is_live {
            zoom_by_wheel(plot);
        }
        image.into_iter().for_each(|image| plot.image(image));
        add_marks(plot, sheet);
    });

    if sheet.has_inset_legend {
        explain_inset_legend(&drawn.response, id, figure);
    }
    let transform = drawn.transform;
    if sheet.is_compact && !is_bare {
        mark_uneven_axes(ui, sheet, *transform.frame());
    }
    let mut shown = Shown::of(drawn.response);
    let is_own = PlotMemory::load(ui.ctx(), id).map_or(true.into(), |memory| memory.auto_bounds);
    let low = transform.bounds().min();
    let high = transform.bounds().max();
    let seen = |axis: usize| {
        padded(
            [low[axis], high[axis]],
            f64::from(-style.margin() / outer[axis]),
        )
    };
    shown.visible = [0, 1].map(|axis| (!is_own[axis]).then(|| seen(axis)));
    if shown.visible != viewpoint.visible {
        ui.ctx().request_repaint();
    }
    *viewpoint = Viewpoint {
        ranges: Some([0, 1].map(|a| shown.visible[a].unwrap_or(ranges[a]))),
        visible: shown.visible,
    };
    let pen = Pen {
        style,
        plot: area(*transform.frame()),
        pixel: &|place| pixel(&transform, place),
    };
    shown.targets = sheet.marks().filter_map(|mark| pen.target(mark)).collect();
    if is_live {
        let click = pointer.click(ui, &shown.response);
        let is_steering = sheet.is_steered && ui.input(|input| input.pointer.primary_down());
        let steered = shown
            .response
            .interact_pointer_pos()
            .filter(|_| is_steering);
        let place = |at: Pos2| transform.value_from_position(transform.frame().clamp(at));
        shown.pointer = click
            .map(|(at, _)| at)
            .or(steered)
            .map(place)
            .map(|point| [point.x, point.y]);
        shown.pointed = click.map_or(hovered.filter(|_| shown.response.hovered()), |(_, tag)| tag);
        shown.is_clicked = click.is_some();
    }
    if is_live && shown.visible != [None; 2] && reset_button(&mut child, *transform.frame()) {
        *viewpoint = Viewpoint::default();
    }
    shown
}

/// egui_plot's legend has no tooltips of its own.
fn explain_inset_legend(response: &Response, plot: Id, figure: &Figure) {
    let hovered =
        PlotMemory::load(&response.ctx, plot).and_then(|memory| memory.hovered_legend_item);
    let is_hovered =
        |name: &&String| hovered == Some(PlotItem::id(&Line::new(*name, Vec::<Place>::new())));
    let mut names = figure.legend.iter().map(|(_, name)| name);
    let help = names.find(is_hovered).map(|name| meanings::of_legend(name));
    explained_in_part(response, help.as_deref());
}

/// A compact plot has no axis titles to say that an axis is uneven, so it says so in its empty corner.
fn mark_uneven_axes(ui: &Ui, sheet: &Sheet, frame: Rect) {
    let figure = sheet.figure;
    let marks: Vec<String> = [(&figure.y, '↑'), (&figure.x, '→')]
        .into_iter()
        .filter_map(|(axis, arrow)| Some(format!("{} {arrow}", axis.uneven_scale()?)))
        .collect();
    if marks.is_empty() {
        return;
    }
    let corner = match empty_corner(figure) {
        Corner::RightTop => Align2::RIGHT_TOP,
        _ => Align2::RIGHT_BOTTOM,
    };
    ui.painter().text(
        corner.pos_in_rect(&frame.shrink2(vec2(4.0, 2.0))),
        corner,
        marks.join("  "),
        FontId::proportional(sheet.style.text_size - 1.5),
        colour(sheet.style.palette, Role::Faint),
    );
}

/// For those who do not think of a double click.
pub(super) fn reset_button(ui: &mut Ui, plot: Rect) -> bool {
    let mut corner = ui.new_child(UiBuilder::new().id_salt("reset").max_rect(plot.shrink(6.0)));
    corner
        .add(Button::new("Reset view").small())
        .on_hover_text("Or double-click the plot")
        .clicked()
}
