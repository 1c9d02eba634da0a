//! Models with long families of variables, and the descent that follows a follower's swarm.

use super::*;
use crate::app::canvas::rect;
use crate::app::model::picks::panes::Pane;

const TARIFF: &str = r#"(
    format: 3,
    name: "Tariff",
    constants: {"w": [2, 3, 4, 5, 6, 7, 8, 9, 10]},
    definitions: {"load_t for t in 1..9": "x_{1,t} + x_{2,t}"},
    leader: (variables: {"p_t for t in 1..9": (0, 10)}, objective: Maximize("sum(t in 1..9, p_t*load_t)")),
    followers: [(
        for: "i in 1..2",
        variables: {"x_{i,t} for t in 1..9": (0, 10)},
        objective: Maximize("sum(t in 1..9, (w_t - p_t)*x_{i,t} - x_{i,t}^2/2)"),
    )],
    settings: (swarm_size: 6, newcomers: 2, leader_iterations: 3),
)"#;

fn tariff() -> Window {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tariff.ron");
    std::fs::write(&path, TARIFF).unwrap();
    let mut window = Window::open(None, Some(Source::File(path)));
    window.0.state_mut().stage.session.playback.seek(2);
    window.settle();
    window
}

#[test]
fn a_tariff_is_shown_by_the_hour_and_a_bar_leads_to_its_follower() {
    let mut window = tariff();
    assert!(
        window.has("Bars of p") && window.has("Chart of w") && !window.has("Leader's landscape")
    );
    window.click("Details");
    assert!(window.has("Chart of load") && window.has("Chart of x in all"));
    window.click("Enlarge Followers' replies");
    let bars = window.app().stage.canvas.targets("Replies: x in all");
    let second = window.session().run().game().followers()[1]
        .variables
        .clone();
    let height = |bar: &&(usize, _)| rect(bar.1).height() as usize;
    let bar = bars
        .iter()
        .filter(|bar| second.contains(&bar.0))
        .max_by_key(height)
        .unwrap();
    window.click_at(rect(bar.1).center());
    let picks = &window.app().stage.picks;
    assert!(picks.panes.first() == Pane::Followers && picks.followers.focus == 1);
}

#[test]
fn a_click_sets_one_hours_price_by_hand_and_the_landscape_is_still_there() {
    let mut window = tariff();
    window.click("Play the leader");
    let before = window.app().stage.picks.hand.x.clone().unwrap();
    window.click_at(window.node("Bars of p").rect().center());
    let after = window.app().stage.picks.hand.x.clone().unwrap();
    let moved: Vec<usize> = (0..9).filter(|&hour| before[hour] != after[hour]).collect();
    assert_eq!(moved, [4]);
    window.click("Enlarge Leader's swarm");
    window.click("Bars");
    assert!(window.has("Leader's landscape"));
}

#[test]
fn the_search_that_gives_a_followers_reply_is_named() {
    for (preset, is_coupled) in [("example1", false), ("market", true)] {
        let mut window = Window::finished(preset);
        window.click("Enlarge Followers' swarms");
        window.settle();
        assert!(window.has("SQP from the swarm's best"));
        assert_eq!(window.has("by Newton's method"), is_coupled);
        assert_eq!(window.app().stage.picks.followers.descended(), 1.0);
    }
}
