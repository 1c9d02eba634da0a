//! Carries a hand-written file's comments over to the text that replaces it.

use super::source::{Token, tokens};
use crate::game::spec::GameSpec;
use std::collections::HashMap;

/// A field by its name, and how many of that name come before it.
type Anchor<'a> = (&'a str, usize);

/// Each field of `text`, with the offset of its name.
fn fields(text: &str) -> Vec<(Anchor<'_>, usize)> {
    let mut seen: HashMap<&str, usize> = HashMap::new();
    let names = tokens(text).filter(|(token, span)| {
        *token == Token::Word && text[span.end..].trim_start().starts_with(':')
    });
    names
        .map(|(_, span)| {
            let name = &text[span.clone()];
            (
                (
                    name,
                    *seen
                        .entry(name)
                        .and_modify(|count| *count += 1)
                        .or_default(),
                ),
                span.start,
            )
        })
        .collect()
}

fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |newline| newline + 1)
}

impl GameSpec {
    /// The file's text with every comment of `old`: above the field it stood by, or else at the top.
    pub fn to_text_over(&self, old: &str) -> String {
        let new = self.to_text();
        let old_fields = fields(old);
        let new_fields: HashMap<_, _> = fields(&new).into_iter().collect();
        let opening = tokens(old)
            .find(|(token, _)| *token != Token::Comment)
            .map_or(0, |(_, span)| span.start);
        let mut comments: Vec<(usize, &str)> = tokens(old)
            .filter(|(token, _)| *token == Token::Comment)
            .map(|(_, span)| {
                // The first field on the comment's line, or else the next one.
                let line = line_start(old, span.start);
                let field = old_fields.get(old_fields.partition_point(|(_, at)| *at < line));
                let target = field
                    .filter(|_| span.start > opening)
                    .and_then(|(anchor, _)| new_fields.get(anchor));
                (
                    target.map_or(0, |&at| line_start(&new, at)),
                    old[span].trim_end(),
                )
            })
            .collect();
        comments.sort_by_key(|(at, _)| *at);
        let mut text = String::new();
        let mut done = 0;
        for (at, comment) in comments {
            let indent = &new[at..new.len() - new[at..].trim_start().len()];
            // A block comment that never ends would swallow the game, so it becomes line comments.
            let is_open = tokens(&format!("{comment}\n)")).count() == 1;
            let comment = if is_open {
                format!("// {}", comment.replace('\n', "\n// "))
            } else {
                comment.to_owned()
            };
            text += &format!("{}{indent}{comment}\n", &new[done..at]);
            done = at;
        }
        text + &new[done..]
    }
}
