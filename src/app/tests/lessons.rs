//! How lessons set the stage, and leave it.

use super::*;
use crate::app::model::lesson::Show;
use crate::app::model::lesson::caption::{Board, Cue};
use crate::app::model::picks::MOST_TRIES;
use crate::app::model::picks::panes::Pane;
use crate::game::Setting;

#[test]
fn every_step_is_reached_by_the_buttons_and_shows_only_what_it_names() {
    let mut window = Window::new();
    window.click("Lessons");
    window.click(&format!("1. {}", LESSONS[0].title));
    for place in std::iter::successors(Some(Bookmark::start_of(&LESSONS[0])), |place| {
        place.turned(true)
    }) {
        let step = place.step();
        if place.is_asking() {
            assert!(window.has(&step.ask));
            window.click("Reveal");
            continue;
        }
        assert!(step.text.unknown.is_empty(), "{place:?}");
        let game = window.session().run().game().clone();
        assert!(
            window.has(&step.text.parts[0].0) && Some(window.session().recipe()) == step.recipe(),
            "{place:?}"
        );
        for setting in Setting::ALL {
            let slider = By::new()
                .role(Role::Slider)
                .label_contains(setting.info().words);
            assert_eq!(
                window.0.query_all(slider).count() > 0,
                step.text.cues.contains(&Cue::Setting(setting)),
                "{place:?}"
            );
        }
        let boards = [
            Board::Medians,
            Board::Runs,
            Board::Evidence,
            Board::Race,
            Board::Ranking,
            Board::RaceCurves,
        ];
        let panes = Pane::of(&game).map(|pane| (Cue::Pane(pane), pane.title(&game)));
        for (cue, title) in panes.chain(boards.map(|board| (Cue::Board(board), board.title()))) {
            let is_shown = window.0.query_all_by_label(title).count() > 0;
            assert_eq!(is_shown, step.text.cues.contains(&cue), "{place:?} {cue:?}");
        }
        assert!(!window.has("Many seeds"), "{place:?}");
        for &cue in &step.text.cues {
            let badge = step.text.badge(cue).unwrap().to_string();
            assert_eq!(
                window.0.query_all_by_label(&badge).count(),
                1,
                "{place:?} {cue:?}"
            );
        }
        match step.show {
            Show::Walk(..) => assert!(window.has("Next phase")),
            Show::Hand(_) => window.until(|app| app.stage.picks.hand.reading.is_some()),
            Show::Row(row) => {
                assert!(
                    window.finish().rows().count() > row
                        && window.app().stage.picks.focus.row == Some(row)
                )
            }
            Show::At(iteration) => assert!(window.session().playback.goal() == iteration),
            _ => {}
        }
        window.click(if place.is_last_step() {
            "Next lesson"
        } else {
            "Next"
        });
    }
    window.click("Close lesson");
    assert!(!window.has("Close lesson"));
}

#[test]
fn closing_a_lesson_brings_back_the_game_its_settings_its_history_and_its_edits() {
    let mut window = Window::finished("market");
    window.scored();
    window.slide("Own pull, c1", 1.0);
    window.finish();
    window.click("Edit game");
    window.write("Game name", "Mine");
    window.click("Watch");
    window.finish();
    let state = |window: &Window| {
        (
            window.session().run().clone(),
            window.iteration(),
            window.app().stage.other_settings(),
            window.app().document.draft.clone(),
        )
    };
    let before = state(&window);
    window.teach("anticipate", 1);
    window.click("Next");
    assert!(
        window.session().run().game().name() == "Example 1"
            && window.app().stage.other_settings().is_empty()
    );
    window.click("Close lesson");
    assert!(state(&window) == before && before.2.len() == 1 && window.app().document.is_edited());
}

#[test]
fn leaving_a_comparison_before_its_run_is_over_does_not_skip_the_next_step_to_its_end() {
    let mut window = Window::new();
    window.teach("impossible payoff", 5);
    window.until(|app| app.stage.session.snapshot().is_some());
    window.0.state_mut().stage.session.playback.seek(1);
    window.click("Next lesson");
    assert_eq!(window.session().playback.goal(), 9);
}

#[test]
fn a_challenge_counts_tries_and_hides_the_swarms_score_until_they_are_over() {
    let mut window = Window::new();
    window.teach("Challenge", 1);
    window.settle();
    assert!(window.has("You have 12 tries") && !window.has("37.1"));
    let map = window.node("Leader's landscape").rect();
    for tried in 1..=MOST_TRIES {
        assert!(!window.has("37.1"));
        window.click_at(map.lerp_inside([0.25 + 0.04 * tried as f32, 0.7]));
        window.until(|app| app.stage.picks.hand.tries.len() == tried);
    }
    let best = window
        .app()
        .stage
        .picks
        .hand
        .tries
        .iter()
        .filter_map(|tried| tried.payoff.ok())
        .fold(f64::MIN, f64::max);
    assert!(
        window.has(&format!(
            "You {} · swarm 37.1",
            crate::number::significant(best, 6)
        )) && window.has("Tries: you 12")
    );
    window.click("Play again");
    assert!(window.has("You have 12 tries"));
}
