//! The window with no screen, for the benchmarks.
#![allow(missing_docs)]

use crate::app::action::Action;
use crate::app::control::state::App;
use crate::app::model::document::Document;
use crate::game::{Game, Settings};
use crate::run::{Recipe, SharedGame};
use eframe::egui::{Context, Event, Key, Modifiers, PointerButton, RawInput, Rect, pos2};

pub struct Window {
    app: App,
    context: Context,
    events: Vec<Event>,
}

impl Window {
    /// Plays `game` flat out at 1280 × 720.
    pub fn new(game: &Game, settings: Settings) -> Self {
        let context = Context::default();
        let mut app = App::new(&context, None, None);
        app.document = Document::of(game);
        app.stage.session.open_game(game.clone());
        app.stage
            .session
            .play(Recipe::new(SharedGame::new(game.clone()), settings, 1));
        app.stage.session.playback.speed = f64::INFINITY;
        Self {
            app,
            context,
            events: Vec::new(),
        }
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.app.stage.session.playback.speed = speed;
    }

    /// Moves the sliders at the next frame.
    pub fn slide(&mut self, settings: Settings) {
        self.app.actions.push_back(Action::Edit(settings));
    }

    pub fn has_scored(&self, settings: Settings) -> bool {
        self.app.stage.tuning.has_scored(settings)
    }

    /// Shows the leader's landscape as a surface, and drags it round at the next frame, as far as `angle`.
    pub fn turn_surface(&mut self, angle: f32) {
        let pos = pos2(640.0 + 150.0 * angle.sin(), 360.0);
        self.events.push(Event::PointerMoved(pos));
        // The press must wait a frame for the surface to be there.
        if std::mem::replace(&mut self.app.watch.leader.is_solid, true)
            && !self.context.input(|input| input.pointer.any_down())
        {
            let button = PointerButton::Primary;
            let modifiers = Modifiers::NONE;
            self.events.push(Event::PointerButton {
                pos,
                button,
                pressed: true,
                modifiers,
            });
        }
    }

    /// Presses the key of this name at the next frame.
    pub fn press(&mut self, name: &str) {
        let event = |key, pressed| Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers: Modifiers::NONE,
        };
        self.events.extend(
            Key::from_name(name)
                .into_iter()
                .flat_map(|key| [event(key, true), event(key, false)]),
        );
    }

    /// Lays out and tessellates one frame.
    pub fn frame(&mut self) {
        let screen_rect = Some(Rect::from_min_max(pos2(0.0, 0.0), pos2(1280.0, 720.0)));
        let input = RawInput {
            screen_rect,
            events: std::mem::take(&mut self.events),
            ..RawInput::default()
        };
        let mut output = self.context.run_ui(input, |ui| self.app.show(ui));
        std::hint::black_box(
            self.context
                .tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point),
        );
        output.textures_delta.clear();
    }

    /// The game on screen, the iteration under the playhead, and whether it is playing.
    pub fn state(&self) -> (&str, usize, bool) {
        let session = &self.app.stage.session;
        (
            session.run().game().name(),
            session
                .snapshot()
                .map_or(0, |snapshot| snapshot.frame.iteration),
            session.playback.is_playing(),
        )
    }
}
