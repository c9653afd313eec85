//! The words of a DEF or LEF file.

use std::ops::Range;

use crate::base::{Error, Result, quoted};

#[derive(Debug, Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
    pub offset: usize,
}

impl Token<'_> {
    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    pub fn span(&self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }

    pub fn error(&self, problem: impl Into<String>, cure: &str) -> Error {
        Error::input(problem, cure).at_line(self.line)
    }
}

/// The number at `index` of a statement, which is not empty.
pub(super) fn number(statement: &[Token], index: usize) -> Result<f64> {
    let token = statement.get(index).unwrap_or(&statement[statement.len() - 1]);
    let parsed = token.text.parse().ok().filter(|number: &f64| number.abs() < 1e12);
    parsed.filter(|_| index < statement.len()).ok_or_else(|| {
        let fault = format!("a number belongs at {}", quoted(token.text));
        token.error(fault, "Correct it, and keep spaces round brackets, as in ( 100 200 ).")
    })
}

pub(super) struct Tokens<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    /// `first` and what follows it, up to and with its semicolon.
    pub fn statement(&mut self, first: Token<'a>) -> Result<Vec<Token<'a>>> {
        let mut statement = vec![first];
        while statement[statement.len() - 1].text != ";" {
            statement.push(self.next().ok_or_else(|| cut_short(&first))?);
        }
        Ok(statement)
    }

    /// Skips to just past `END name`.
    pub fn skip_block(&mut self, start: &Token, name: &str) -> Result<()> {
        let mut after_end = false;
        let mut closes =
            |token: &Token| std::mem::replace(&mut after_end, token.is("END")) && token.is(name);
        self.find(&mut closes).map(drop).ok_or_else(|| cut_short(start))
    }
}

pub(super) fn cut_short(start: &Token) -> Error {
    let fault = format!("the file ends inside {}", quoted(start.text));
    start.error(fault, "It may be cut short: get all of it.")
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            let rest = &self.text.as_bytes()[self.offset..];
            let until = |stop: &dyn Fn(u8) -> bool| {
                rest[1..].iter().position(|&b| stop(b)).map_or(rest.len(), |at| at + 1)
            };
            let (length, is_word) = match *rest.first()? {
                byte if byte.is_ascii_whitespace() => (1, false),
                b'#' => (until(&|byte| byte == b'\n'), false),
                b'"' => ((until(&|byte| byte == b'"') + 1).min(rest.len()), true),
                b';' => (1, true),
                _ => (until(&|byte| byte.is_ascii_whitespace() || byte == b';'), true),
            };
            let token = Token {
                text: &self.text[self.offset..][..length],
                line: self.line,
                offset: self.offset,
            };
            self.offset += length;
            self.line += rest[..length].iter().filter(|&&byte| byte == b'\n').count();
            if is_word {
                return Some(token);
            }
        }
    }
}
