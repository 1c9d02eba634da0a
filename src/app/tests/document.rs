//! One game in hand: what is on screen is what is saved, shared and kept.

use super::*;
use crate::app::action::{Action, Purpose, View};
use crate::app::model::document::Document;
use crate::app::model::lesson::author::Change;
use crate::app::model::link::Link;
use crate::app::shell::dialogs::Dialog;
use crate::game::{Game, Order};
use crate::numeric::Key as Seed;
use std::fs;
use std::path::PathBuf;

const MARKET: &str = include_str!("../../../tests/formats/game-1.ron");

impl Window {
    fn save_as(&mut self, path: &Path) {
        self.act(Action::Use(Purpose::SaveGame(None), path.to_owned()));
    }

    fn link(&mut self) -> Option<Link> {
        self.0.state_mut().linked = None;
        self.act(Action::CopyLink(String::new()));
        let text = self.app().linked.as_ref()?.to_text("").unwrap();
        Some(Link::parse(&text).unwrap())
    }

    fn documents(&self) -> impl Iterator<Item = &Document> {
        let shelved = self.app().shelved.as_ref().map(|it| &it.document);
        [&self.app().document].into_iter().chain(shelved)
    }
}

fn text_in(folder: &Path) -> String {
    let entries = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .map(|it| it.unwrap().path());
    entries
        .filter_map(|path| fs::read_to_string(path).ok())
        .collect()
}

/// A user who does one random thing after another, and marks all typing with a word of its own.
struct Walker {
    window: Window,
    home: tempfile::TempDir,
    /// What has been typed, and neither typed over, undone nor given up.
    words: Vec<String>,
    count: usize,
}

impl Walker {
    fn new_file(&mut self) -> PathBuf {
        self.count += 1;
        self.home.path().join(format!("{}.ron", self.count))
    }

    fn give_up_words_in_hand(&mut self) {
        let about = &self.window.app().document.draft.about;
        self.words.retain(|word| word != about);
    }

    fn take_step(&mut self, kind: usize, choice: usize) {
        let game = self.window.app().document.game().cloned();
        let action = match kind {
            0 | 1 => {
                self.count += 1;
                let word = format!("word{}.", self.count);
                self.window.act(Action::Show(View::Edit));
                self.give_up_words_in_hand();
                self.window.write("About", &word);
                self.words.push(word);
                self.window.press(Key::Tab);
                Action::Show([View::Edit, View::Watch, View::Compare][choice % 3])
            }
            2 => {
                self.window.act(Action::Show(View::Edit));
                let objective = &self.window.app().document.draft.players[0].objective;
                let changed = objective
                    .strip_suffix('(')
                    .map_or(format!("{objective}("), String::from);
                self.window.write("Leader objective", &changed);
                Action::Show(View::Watch)
            }
            3 | 4
                if let Some(game) = &game
                    && let Some((name, value)) = game.spec().constants.first() =>
            {
                Action::Slide(game.with_constant(name, value + 1.0).unwrap())
            }
            5 if let Some(game) = &game => {
                Action::Order(game.orders()[choice % game.orders().len()])
            }
            6 => Action::Load(Source::Preset(
                ["market", "duopoly", "himmelblau"][choice % 3].into(),
            )),
            7 => Action::Teach(place(["anticipate", "first"][choice % 2], 1)),
            8 => [
                Action::Turn(true),
                Action::CloseLesson,
                Action::NewGame,
                Action::Restore,
            ]
            .into_iter()
            .nth(choice % 4)
            .unwrap(),
            9 | 10 => {
                self.give_up_words_in_hand();
                Action::Travel(None, choice.is_multiple_of(3))
            }
            11 => {
                // Long enough for the backup, and then it crashes.
                self.window.0.run_steps(14);
                self.window = Window::as_it_starts(None, Some(Source::Preset("market".into())));
                self.window = Window::as_it_starts(Some(self.home.path()), None);
                Action::Restore
            }
            12 => Action::Author(Change::Add),
            _ => return self.check_what_is_handed_on(),
        };
        self.window.act(action);
        while matches!(self.window.app().dialog, Some(Dialog::Unsaved(..))) {
            if choice.is_multiple_of(2) {
                self.give_up_words_in_hand();
            }
            self.window.click(if choice.is_multiple_of(2) {
                "Don't save"
            } else {
                "Cancel"
            });
        }
    }

    fn check_what_is_handed_on(&mut self) {
        let path = self.new_file();
        self.window.save_as(&path);
        let link = self.window.link();
        let Ok(saved) = Game::open(&path) else {
            self.window.act(Action::Show(View::Watch));
            return assert!(
                link.is_none()
                    && self.window.has("so it cannot run")
                    && !self.window.has("Timeline")
            );
        };
        self.window.act(Action::Show(View::Watch));
        let on_screen = self.window.finish();
        let recipe = link.unwrap().recipe;
        assert_eq!(saved.spec(), self.window.session().run().game().spec());
        assert_eq!(recipe, self.window.session().run().recipe);
        let of_file = crate::run::Recipe {
            game: crate::run::SharedGame::new(saved),
            ..recipe
        };
        let solved = of_file
            .solve(&crate::solver::Executor::new(false), drop)
            .unwrap();
        assert_eq!(solved.solutions, on_screen.solutions);
    }

    fn check_that_nothing_is_lost(&self) {
        let mut within_reach =
            text_in(self.home.path()) + &text_in(&self.home.path().join("unsaved"));
        within_reach += &self.window.app().author.lesson.to_text().unwrap();
        for document in self.window.documents() {
            within_reach.extend(
                document
                    .undo
                    .versions()
                    .chain([&document.draft])
                    .map(|it| it.about.as_str()),
            );
        }
        for word in &self.words {
            assert!(within_reach.contains(word), "{word} is lost");
        }
    }
}

#[test]
fn whatever_is_done_the_file_and_the_link_solve_to_the_screen_and_no_typing_is_lost() {
    let seeds = std::env::var("WALKS").map_or(6, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let mut stream = Seed::new(seed).stream();
        let home = tempfile::tempdir().unwrap();
        let window = Window::as_it_starts(Some(home.path()), Some(Source::Preset("market".into())));
        let mut walker = Walker {
            window,
            home,
            words: Vec::new(),
            count: 0,
        };
        for _ in 0..40 {
            let [kind, choice] = [15, 12].map(|count| stream.below(count));
            println!("seed {seed}: {kind}, {choice}");
            walker.take_step(kind, choice);
            walker.check_that_nothing_is_lost();
        }
    }
}

#[test]
fn a_slider_and_the_order_belong_to_the_game_in_hand() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.ron");
    let mut window = Window::finished("duopoly");
    window.slide("c", 17.5);
    window.pick("Order of play", "All at once");
    assert!(window.app().document.is_edited());
    window.click("Edit game");
    window.write("Constant 1 value", "120");
    window.save_as(&path);
    let saved = Game::open(&path).unwrap();
    assert_eq!(
        (saved.spec().constants.value_of("c"), saved.order()),
        (Some(17.5), Order::Simultaneous)
    );
    assert_eq!(window.finish().order, Order::Simultaneous);
}

#[test]
fn sliders_on_a_preset_are_play_and_on_a_file_are_work() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::finished("market");
    window.slide("a", 20.0);
    window.pick("Game", "Duopoly");
    assert!(!window.has("Save your changes"));
    window.save_as(&folder.path().join("game.ron"));
    window.slide("a", 20.0);
    window.pick("Game", "Market");
    assert!(window.has("Save your changes"));
}

#[test]
fn save_takes_the_last_letters_and_a_number_that_is_still_being_typed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("game.ron");
    let mut window = Window::finished("market");
    window.save_as(&path);
    let save = Event::Key {
        key: Key::S,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::COMMAND,
    };
    window.write("a", "21");
    window.0.input_mut().events = vec![save.clone()];
    window.0.run_steps(4);
    assert_eq!(
        Game::open(&path).unwrap().spec().constants.value_of("a"),
        Some(21.0)
    );
    window.click("Edit game");
    window.write("Game name", "Mi");
    window.0.input_mut().events = vec![Event::Text("ne".into()), save];
    window.0.run_steps(3);
    assert_eq!(Game::open(&path).unwrap().name(), "Mine");
}

#[test]
fn restored_edits_keep_their_file_and_never_replace_a_newer_one_unasked() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("game.ron");
    fs::write(&path, MARKET).unwrap();
    let mut window = Window::open(Some(home.path()), Some(Source::File(path.clone())));
    window.click("Edit game");
    window.write("Game name", "Mine");
    window.0.run_steps(14);
    drop(window);
    fs::write(&path, MARKET.replace("Market", "Newer")).unwrap();

    let mut window = Window::open(Some(home.path()), None);
    window.click("Restore it");
    window.act(Action::Travel(None, false));
    assert!(
        window.app().document.draft.name == "Mine"
            && text_in(&home.path().join("unsaved")).contains("Mine")
    );
    window.click("Save");
    assert!(window.has("Not saved") && Game::open(&path).unwrap().name() == "Newer");
    window.click("Keep my edits");
    window.click("Save");
    assert_eq!(Game::open(&path).unwrap().name(), "Mine");
}

#[test]
fn the_sample_of_unsaved_edits_knows_its_file_though_that_is_gone() {
    let home = tempfile::tempdir().unwrap();
    fs::create_dir(home.path().join("unsaved")).unwrap();
    fs::write(
        home.path().join("unsaved/1.json"),
        include_str!("../../../tests/formats/unsaved-4.json"),
    )
    .unwrap();
    let mut window = Window::open(Some(home.path()), None);
    window.click("Restore it");
    assert_eq!(
        window.app().document.path(),
        Some(Path::new("gone/duopoly.ron"))
    );
}

#[test]
fn two_windows_keep_their_own_backups_and_share_the_recent_files() {
    let home = tempfile::tempdir().unwrap();
    let mut windows = [(); 2].map(|()| Window::open(Some(home.path()), None));
    for (window, name) in windows.iter_mut().zip(["One", "Two"]) {
        window.save_as(&home.path().join(format!("{name}.ron")));
        window.act(Action::Author(Change::Add));
        window.write("Caption 1", name);
        window.click("Edit game");
        window.write("Game name", name);
        window.0.run_steps(14);
    }
    windows[0].act(Action::Author(Change::Discard));
    let [games, lessons] = ["unsaved", "lessons"].map(|folder| text_in(&home.path().join(folder)));
    assert!(games.contains("\"One\"") && games.contains("\"Two\""));
    assert!(!lessons.contains("One") && lessons.contains("Two"));
    let mut third = Window::open(Some(home.path()), None);
    assert!(!third.has("Restore it") && third.app().prefs.stored.recent.len() == 2);
    third.click("File");
    third.click("Recent");
    third.click(home.path().join("One.ron").to_str().unwrap());
    assert_eq!(
        third.app().document.path(),
        Some(&*home.path().join("One.ron"))
    );
}

#[test]
fn backups_resume_once_there_is_room_again() {
    let home = tempfile::tempdir().unwrap();
    let obstacle = home.path().join("unsaved");
    fs::write(&obstacle, "").unwrap();
    let mut window = Window::open(Some(home.path()), None);
    window.click("Edit game");
    window.write("Game name", "Mine");
    assert!(window.has("cannot be protected"));
    fs::remove_file(&obstacle).unwrap();
    window.0.run_steps(110);
    assert!(text_in(&obstacle).contains("Mine"));
}

#[test]
fn closing_in_a_lesson_asks_about_its_game_and_then_about_the_users_own() {
    let mut window = Window::new();
    window.click("Edit game");
    window.write("Game name", "Mine");
    window.teach("anticipate", 1);
    window.click("Edit game");
    window.write("Game name", "The step's");
    window.act(Action::Close);
    window.click("Don't save");
    assert!(window.has("Save your changes to “Mine”") && !window.app().may_close);
    window.click("Don't save");
    assert!(window.app().may_close);
}

#[test]
fn the_editor_fits_the_least_window() {
    let mut window = Window::finished("duopoly");
    window.0.set_size(crate::app::window::LEAST_SIZE);
    window.click("Edit game");
    let buttons = window
        .0
        .query_all_by_label_contains("Remove ")
        .chain(window.0.query_all_by_label("Redo"));
    let edge = buttons.map(|node| node.rect().right()).fold(0.0, f32::max);
    assert!(
        edge > 300.0 && edge <= crate::app::editor::LEAST_WIDTH,
        "{edge}"
    );
}
