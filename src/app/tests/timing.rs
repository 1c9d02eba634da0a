//! Orders of play, the diagram, several leaders, and the plot against a constant.

use super::*;
use crate::app::model::picks::panes::Pane;
use crate::game::{Order, Play};
use crate::run::Run;

#[test]
fn the_details_set_the_orders_side_by_side_and_another_order_keeps_the_diagram_large() {
    let mut window = Window::finished("duopoly");
    window.click("Enlarge Best replies");
    window.click("Details");
    window.settle();
    for figure in ["1012.5", "506.25", "900", "Firm 2 payoff"] {
        assert!(window.has(figure), "{figure}");
    }
    window.pick("Order of play", "All at once");
    window.settle();
    assert_eq!(window.session().run().game().order(), Order::Simultaneous);
    assert!(window.has("Nash equilibrium: proved"));
    assert_eq!(window.app().stage.picks.panes.first(), Pane::Diagram);
}

#[test]
fn the_diagrams_axes_hold_still_while_a_constant_moves() {
    let mut window = Window::finished("cournot");
    window.settle();
    let ranges = |window: &Window| window.app().stage.canvas.ranges("Diagram of best replies");
    let before = ranges(&window);
    window.slide("c", 18.0);
    window.settle();
    assert!(window.has("q₁ = 27.333") && window.has("before"));
    assert_eq!(ranges(&window), before);
}

#[test]
fn one_click_plots_against_a_constant_and_its_table_has_a_row_for_each_value_and_order() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cost.csv");
    let mut window = Window::finished("duopoly");
    window.click("Plot the equilibrium against c");
    window.settle();
    window.click("Table…");
    window.give_path(&path);
    let table = std::fs::read_to_string(path).unwrap();
    assert_eq!(table.lines().count(), 1 + 21 * 3);
    assert!(table.contains("\n10,simultaneous,equilibrium,proved,proved,,30,30,900,900,40,1800\n"));
}

#[test]
fn a_second_constant_makes_a_map_that_is_solved_once_for_all_quantities() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("costs.csv");
    let mut window = Window::finished("duopoly");
    window.click("Plot the equilibrium against c");
    window.settle();
    window.pick("Second constant", "and d");
    window.settle();
    let job = |window: &Window| window.app().watch.statics.answered().cloned();
    let solved = job(&window);
    window.pick("Quantity plotted", "price");
    window.settle();
    assert!(solved.is_some() && job(&window) == solved);
    window.click("Table…");
    window.give_path(&path);
    let table = std::fs::read_to_string(path).unwrap();
    assert_eq!(table.lines().count(), 1 + 11 * 11);
    assert!(table.starts_with("c,d,order,"));
    // q1 = (a − 2c + d)/2 and q2 = (a + 2c − 3d)/4.
    assert!(table.contains("\n4,12,sequential,equilibrium,proved,proved,,52,18,"));
}

#[test]
fn several_leaders_take_turns_in_view_and_their_run_opens_as_it_was_saved() {
    let mut window = Window::finished("makers");
    window.settle();
    assert!(window.has("✓ Equilibrium: proved"));
    let run = window.session().run().clone();
    for (leader, turn) in run.swarms() {
        window
            .0
            .state_mut()
            .stage
            .session
            .playback
            .seek(turn.start + 2);
        window.settle();
        assert!(window.has(&format!("Maker {}'s turn", leader + 1)));
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("makers.ipso");
    run.save(&path).unwrap();
    assert!(Run::open(&path).unwrap() == run && run.swarms().count() >= 4);
}

#[test]
fn the_editor_adds_and_removes_leaders() {
    let mut window = Window::finished("duopoly");
    let play = |window: &Window| window.session().recipe().game.game.play();
    window.click("Edit game");
    window.click("Add leader");
    window.write("Leader 2 objective", "-(q3 - 1)^2");
    assert_eq!(play(&window), Play::InTurns);
    window.click("Remove Leader 2");
    assert_eq!(play(&window), Play::Led);
}

#[test]
fn a_cooperative_search_that_another_order_beats_is_said_to_have_missed() {
    for (preset, has_missed) in [("needle", true), ("duopoly", false)] {
        let mut window = Window::finished(preset);
        window.click("Details");
        window.settle();
        assert_eq!(window.has("that search missed the best"), has_missed);
    }
}
