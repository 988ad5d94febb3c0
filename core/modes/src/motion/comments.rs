//! Where the comments of C are, as far as one pass over the lines in either direction can tell.

use std::ops::Range;

use super::Direction;

/// The comments in one line.
#[derive(Default)]
pub struct CommentSpans {
    spans: Vec<Range<usize>>,
    starts_inside: bool,
    ends_inside: bool,
}

/// Lines are too short to repay a searcher for two bytes.
fn find_pair(line: &[u8], [first, second]: &[u8; 2]) -> Option<usize> {
    memchr::memchr_iter(*first, line).find(|at| line.get(at + 1) == Some(second))
}

impl CommentSpans {
    /// For a line of which nothing else is known.
    pub fn of(line: &[u8]) -> CommentSpans {
        let closes_first = find_pair(line, b"*/")
            .is_some_and(|end| find_pair(&line[..end], b"/*").is_none() && !line[..end].contains(&b'"'));
        CommentSpans::read(line, closes_first)
    }

    /// For the line that comes next in `direction`.
    pub fn next(&self, line: &[u8], direction: Direction) -> CommentSpans {
        match direction {
            Direction::Forward => CommentSpans::read(line, self.ends_inside),
            Direction::Backward if self.starts_inside && find_pair(line, b"/*").is_none() => {
                CommentSpans::read(line, true)
            }
            Direction::Backward => CommentSpans::of(line),
        }
    }

    pub fn contains(&self, col: usize) -> bool {
        self.spans.iter().any(|span| span.contains(&col))
    }

    fn read(line: &[u8], starts_inside: bool) -> CommentSpans {
        let (mut spans, mut opened, mut in_string, mut at) = (Vec::new(), starts_inside.then_some(0), false, 0);
        let end = memchr::memrchr(b'/', line).map_or(0, |last| last + 1);
        let is_plain = |byte: &&u8| !matches!(byte, b'*' | b'/' | b'\\' | b'\'' | b'"');
        while at < end {
            at += line[at..].iter().take_while(is_plain).count();
            at += match (&line[at..], opened) {
                ([b'*', b'/', ..], Some(start)) => {
                    spans.push(start..at + 2);
                    opened = None;
                    2
                }
                (_, Some(_)) => 1,
                ([b'\\', ..], None) => 2,
                ([b'\'', b'"', b'\'', ..], None) if !in_string => 3,
                ([b'"', ..], None) => {
                    in_string = !in_string;
                    1
                }
                ([b'/', b'*', ..], None) if !in_string => {
                    opened = Some(at);
                    2
                }
                ([b'/', b'/', ..], None) if !in_string => {
                    spans.push(at..line.len());
                    break;
                }
                _ => 1,
            };
        }
        spans.extend(opened.map(|start| start..line.len()));
        CommentSpans { spans, starts_inside, ends_inside: opened.is_some() }
    }
}
