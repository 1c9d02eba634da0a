//! The window's frames, how soon it answers, and memory.

use crate::{again, preset, quantile, seconds, solved};
use ipso::probe::Window;
use ipso::{Method, Settings};
use std::time::Duration;

const FRAME: f64 = 1.0 / 60.0;

/// Settings under which the solver does not stop by itself.
fn endless(swarm_size: usize) -> Settings {
    let mut settings = Settings::default();
    settings.swarm_size = swarm_size;
    settings.leader_iterations = 100_000;
    settings.precision = 0.0;
    settings
}

/// Fixed work of a frame's kind, small allocations and branches, which tells how fast the machine is just now.
fn control() {
    let mut texts: Vec<String> = (0..1500)
        .map(|step| format!("{:.3}", f64::from(step).sin()))
        .collect();
    texts.sort();
    std::hint::black_box(texts);
}

/// Builds a frame, and waits out the rest of a sixtieth of a second. Returns how long it took, and then the control.
fn paced_frame(window: &mut Window) -> [f64; 2] {
    let times = [seconds(|| window.frame()), seconds(control)];
    std::thread::sleep(Duration::from_secs_f64(
        (FRAME - times[0] - times[1]).max(0.0),
    ));
    times
}

fn warmed(name: &str, settings: Settings) -> Window {
    let mut window = Window::new(&preset(name), settings);
    while window.state().1 < 2 {
        paced_frame(&mut window);
    }
    window
}

/// Times 500 frames, after half a second in which the first landscapes arrive.
fn report(what: &str, frame: impl FnMut(u16) -> [f64; 2]) {
    let (times, controls): (Vec<f64>, Vec<f64>) = (0..530)
        .map(frame)
        .map(|[time, control]| (1e3 * time, control))
        .skip(30)
        .unzip();
    let [median, slow] = [0.5, 0.99].map(|fraction| quantile(&times, fraction));
    let noise = quantile(&controls, 0.99) / quantile(&controls, 0.5);
    println!(
        "  {what}: median {median:.1} ms, 99th percentile {slow:.1} ms; the control's is {noise:.1}× its median"
    );
}

pub fn frames() {
    for (name, size) in [
        ("example1", 30),
        ("example2", 30),
        ("example3", 30),
        ("rugged", 30),
        ("example2", 1000),
    ] {
        let mut window = warmed(name, endless(size));
        report(&format!("{name}, M = {size}"), |_| paced_frame(&mut window));
    }
    let mut window = warmed("rugged", endless(30));
    window.set_speed(1.0);
    report("rugged, M = 30, turning the surface", |count| {
        window.turn_surface(f32::from(count) / 40.0);
        paced_frame(&mut window)
    });
}

/// From a move of w_max to its score, in single-threaded runs of the same settings, and the frames meanwhile.
pub fn score() {
    let game = preset("example1");
    let one_thread = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .expect("a pool");
    for method in [Method::Swarms, Method::Refined] {
        let mut settings = Settings::default().with_method(method);
        let mut window = Window::new(&game, settings);
        let mut frames = Vec::new();
        let mut ratios = Vec::new();
        for round in 0..40 {
            let wait = seconds(|| {
                while !window.has_scored(settings) {
                    let time = seconds(|| window.frame());
                    frames.extend((round > 0).then_some(1e3 * time));
                    std::thread::sleep(Duration::from_secs_f64(
                        (FRAME - time).max(0.0) * f64::from(!window.has_scored(settings)),
                    ));
                }
            });
            for _ in 0..20 {
                paced_frame(&mut window);
            }
            let runs = seconds(|| {
                one_thread.install(|| (1..=12).for_each(|seed| drop(solved(&game, settings, seed))))
            });
            ratios.extend((round > 0).then_some([12.0 * wait / runs, 1e3 * wait]));
            settings.w_max += 0.01;
            window.slide(settings);
        }
        let [runs, wait] =
            [0, 1].map(|at| quantile(&ratios.iter().map(|it| it[at]).collect::<Vec<_>>(), 0.5));
        let [median, slow] = [0.5, 0.99].map(|fraction| quantile(&frames, fraction));
        println!(
            "  {method:?}: {wait:.0} ms, or {runs:.1} runs; frames meanwhile: median {median:.1} ms, 99th percentile {slow:.1} ms"
        );
    }
}

/// Keys pressed in the middle of an iteration that takes about a second.
pub fn answers() {
    let mut slow = endless(150);
    slow.method = Method::Paper;
    let answer = |key: &str, is_answered: fn((&str, usize, bool)) -> bool| {
        let mut window = warmed("example2", slow);
        std::thread::sleep(Duration::from_millis(200));
        window.set_speed(1.0);
        window.press(key);
        let time = seconds(|| {
            window.frame();
            while !is_answered(window.state()) {
                window.frame();
            }
        });
        1e3 * time
    };
    println!(
        "  pause: {:.1} ms",
        answer("Space", |(.., is_playing)| !is_playing)
    );
    println!(
        "  restart: {:.1} ms",
        answer("R", |(_, iteration, _)| iteration <= 1)
    );
    println!(
        "  another preset: {:.1} ms",
        answer("1", |(name, ..)| name == "Example 1")
    );
}

/// Each peak is measured in a process of its own.
pub fn memory() {
    for what in ["example1", "example2", "example3", "history"] {
        again(&["peak", what]);
    }
}

pub fn peak_of(what: &str) {
    if what == "history" {
        let mut window = Window::new(&preset("example2"), endless(30));
        while window.state().1 < 100_000 {
            paced_frame(&mut window);
        }
    } else {
        solved(&preset(what), Settings::default(), 1);
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .unwrap_or("not reported by this system");
    println!("  {what}: peak {}", peak.trim());
}
