//! Liberty's syntax: nested groups of attributes.

use crate::base::{Error, Result};

/// No library nests nearly this deep, and dropping a tree recurses on its depth.
const DEEPEST: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Group<'a> {
    pub kind: &'a str,
    pub name: &'a str,
    /// An `ff` group names both its state and that state's complement.
    pub second_name: &'a str,
    pub line: usize,
    /// An attribute with several values appears once for each.
    attributes: Vec<(&'a str, &'a str)>,
    groups: Vec<Group<'a>>,
}

impl<'a> Group<'a> {
    pub fn values(&self, key: &str) -> impl Iterator<Item = &'a str> {
        self.attributes.iter().filter(move |(name, _)| *name == key).map(|(_, value)| *value)
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        self.values(key).next()
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.text(key)?.trim().parse().ok().filter(|number: &f64| number.is_finite())
    }

    pub fn is(&self, key: &str) -> bool {
        self.text(key) == Some("true")
    }

    pub fn all(&self, kind: &str) -> impl Iterator<Item = &Self> + Clone {
        self.groups.iter().filter(move |group| group.kind == kind)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    Mark(u8),
    End,
}

#[derive(Clone)]
struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    fn skip(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    fn next(&mut self) -> Token<'a> {
        loop {
            let blank = self
                .rest
                .bytes()
                .take_while(|byte| byte.is_ascii_whitespace() || b"\\,;".contains(byte));
            self.skip(blank.count());
            let until = |end: &str, from: usize| {
                self.rest[from..].find(end).map(|at| from + at + end.len())
            };
            match self.rest.as_bytes() {
                [] => return Token::End,
                [b'/', b'*', ..] => self.skip(until("*/", 2).unwrap_or(self.rest.len())),
                [b'/', b'/', ..] => self.skip(until("\n", 2).unwrap_or(self.rest.len())),
                [b'"', ..] => {
                    let Some(end) = until("\"", 1) else { return Token::End };
                    return Token::Word(&self.skip(end)[1..end - 1]);
                }
                &[mark @ (b'(' | b')' | b'{' | b'}' | b':'), ..] => {
                    self.skip(1);
                    return Token::Mark(mark);
                }
                bytes => {
                    let ends =
                        |byte: &u8| byte.is_ascii_whitespace() || b"(){}:;,\"".contains(byte);
                    return Token::Word(
                        self.skip(bytes.iter().position(ends).unwrap_or(bytes.len())),
                    );
                }
            };
        }
    }

    fn accept(&mut self, mark: u8) -> bool {
        let mut ahead = self.clone();
        let found = ahead.next() == Token::Mark(mark);
        if found {
            *self = ahead;
        }
        found
    }

    /// A value may be an expression without quotes, and its semicolon is often left out.
    fn value(&mut self) -> &'a str {
        let start = self.rest.trim_start_matches([' ', '\t']);
        if start.starts_with(['"', '\\', '\n']) {
            return if let Token::Word(word) = self.next() { word } else { "" };
        }
        let value = self.skip(self.rest.find([';', '\n', '}']).unwrap_or(self.rest.len()));
        value.split("/*").next().unwrap_or_default().trim()
    }

    fn malformed(&self, problem: &str) -> Error {
        Error::input(problem, "Check that the Liberty file is whole.").at_line(self.line)
    }
}

/// Whether `text` opens with a `library (` group.
pub(super) fn is_liberty(text: &str) -> bool {
    let mut tokens = Tokens { rest: text, line: 1 };
    tokens.next() == Token::Word("library") && tokens.accept(b'(')
}

/// A nameless group that holds the file's libraries.
pub(super) fn parse(text: &str) -> Result<Group<'_>> {
    let mut tokens = Tokens { rest: text, line: 1 };
    let (mut current, mut outer) = (Group::default(), Vec::<Group>::new());
    loop {
        match tokens.next() {
            Token::Word(key) if tokens.accept(b':') => {
                current.attributes.push((key, tokens.value()))
            }
            Token::Word(key) if tokens.accept(b'(') => {
                let (first, line) = (current.attributes.len(), tokens.line);
                loop {
                    match tokens.next() {
                        Token::Word(value) => current.attributes.push((key, value)),
                        Token::Mark(b':') => {}
                        Token::Mark(b')') => break,
                        _ => return Err(tokens.malformed("a bracket is not closed")),
                    }
                }
                if tokens.accept(b'{') {
                    let [name, second_name] = [first, first + 1]
                        .map(|at| current.attributes.get(at).map_or("", |&(_, name)| name));
                    current.attributes.truncate(first);
                    outer.push(std::mem::replace(
                        &mut current,
                        Group { kind: key, name, second_name, line, ..Group::default() },
                    ));
                }
                if outer.len() > DEEPEST {
                    return Err(tokens.malformed(&format!("groups nest more than {DEEPEST} deep")));
                }
            }
            Token::Mark(b'}') => {
                let mut parent =
                    outer.pop().ok_or_else(|| tokens.malformed("a } closes nothing"))?;
                parent.groups.push(current);
                current = parent;
            }
            Token::End if outer.is_empty() => return Ok(current),
            Token::End => return Err(tokens.malformed("the file ends inside a group")),
            _ => return Err(tokens.malformed("this is neither an attribute nor a group")),
        }
    }
}
