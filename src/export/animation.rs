//! The leader's swarm as a GIF, beside its progress.

use super::error::ExportError;
use super::indexed::{CLEAR, ColourTable};
use super::page::{Page, Size};
use super::subject::last_frame;
use super::{raster::render, svg::svg};
use crate::figure::{Curves, LeaderView, Moment};
use crate::figure::{final_point, leader_terrain};
use crate::run::Run;
use rayon::prelude::*;

const USUAL_SIZE: [f32; 2] = [1000.0, 440.0];
/// All the pictures are in memory at once.
const LONGEST_SIDE: u16 = 2000;
/// The first iterations, where most happens, glide. The rest are sampled.
const GLIDING_ITERATIONS: usize = 16;
const STEPS_A_GLIDE: u32 = 4;
const MOST_LATER_PICTURES: usize = 24;
/// Each thread draws so many pictures between two reports.
const PICTURES_A_REPORT: usize = 3;

pub(super) fn gif(
    run: &Run,
    page: Page,
    report: &mut dyn FnMut(usize, usize),
) -> Result<Vec<u8>, ExportError> {
    let size = page
        .size
        .map_or(USUAL_SIZE, |_| page.sides().map(f32::round));
    if size.iter().any(|side| *side > f32::from(LONGEST_SIDE)) {
        return Err(ExportError::AnimationTooLarge(LONGEST_SIDE));
    }
    let page = Page {
        size: Some(Size::of_pixels(size)),
        ..page
    };
    let frames = run.frames();
    let last = last_frame(run)?;
    // Of several leaders' turns it shows the last, since each has a landscape of its own.
    let seated = run.game_at(last.iteration);
    let turn = run.stretch_at(last.iteration);
    let frames = &frames[frames.partition_point(|frame| frame.iteration <= turn.start)..];
    let early = frames.len().min(GLIDING_ITERATIONS);
    let glides = (0..early).flat_map(|index| {
        (1..=STEPS_A_GLIDE).map(move |step| (index, f64::from(step) / f64::from(STEPS_A_GLIDE), 8))
    });
    let later = (early..frames.len())
        .step_by(frames.len() / MOST_LATER_PICTURES + 1)
        .map(|index| (index, 1.0, 16));
    // Each is a frame, how far it has played, and for how many hundredths of a second it shows.
    let shots: Vec<(usize, f64, u16)> = glides
        .chain(later)
        .chain([(frames.len() - 1, 1.0, 250)])
        .collect();

    report(0, shots.len());
    let terrain =
        leader_terrain(seated, &final_point(run, last)).ok_or(ExportError::NoLandscape)?;
    let table = ColourTable::new(page.palette);
    let picture = |(shot, &(index, glide, delay)): (usize, &(usize, f64, u16))| {
        let is_last = shot + 1 == shots.len();
        let until = frames[index].iteration + if is_last { run.polish.len() } else { 0 };
        let moment = Moment::in_run(run, &frames[index], until as f64 - 1.0 + glide);
        let outcome = run.outcome.as_deref().filter(|_| is_last);
        let swarm = LeaderView {
            game: &seated.game,
            moment,
            outcome,
            row: None,
            hand: None,
        }
        .on(&terrain, last.progress.best);
        let mut curves = Curves {
            until,
            ..Curves::whole(run)
        }
        .leader();
        curves.title = format!("Iteration {}", frames[index].iteration);
        let pixmap = render(&svg(&[swarm, curves], page)?, 1.0)?;
        Ok((table.indices(pixmap.data()), delay))
    };
    let mut pictures = Vec::new();
    for batch in shots.chunks(PICTURES_A_REPORT * rayon::current_num_threads()) {
        let numbered = (pictures.len()..shots.len()).into_par_iter().zip(batch);
        let drawn: Result<Vec<_>, ExportError> = numbered.map(picture).collect();
        pictures.extend(drawn?);
        report(pictures.len(), shots.len());
    }
    encode(&pictures, size.map(|side| side as u16), &table).map_err(ExportError::encoding)
}

fn encode(
    pictures: &[(Vec<u8>, u16)],
    size: [u16; 2],
    table: &ColourTable,
) -> Result<Vec<u8>, gif::EncodingError> {
    let mut encoder = gif::Encoder::new(Vec::new(), size[0], size[1], &table.bytes())?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    for (index, (pixels, delay)) in pictures.iter().enumerate() {
        // What has not changed is left see-through, which packs to almost nothing.
        let before = |at: usize| index.checked_sub(1).map(|before| pictures[before].0[at]);
        let changes = pixels.iter().enumerate().map(|(at, &pixel)| {
            if before(at) == Some(pixel) {
                CLEAR
            } else {
                pixel
            }
        });
        let frame = gif::Frame::from_indexed_pixels(
            size[0],
            size[1],
            changes.collect::<Vec<u8>>(),
            Some(CLEAR),
        );
        encoder.write_frame(&gif::Frame {
            delay: *delay,
            dispose: gif::DisposalMethod::Keep,
            ..frame
        })?;
    }
    encoder.into_inner()
}
