//! Verilog's words and symbols, without comments, attributes, directives or the text that `ifdef` leaves out.

use std::collections::HashSet;

use crate::base::{Error, Result, quoted};
use crate::model::builder::fault_at;
use crate::read::netlist::cells::SYNTHESISE;

/// The widest bus or constant.
pub(super) const MAX_WIDTH: usize = 65_536;

/// Directives that take the rest of their line, and do not change the circuit.
const LINE_DIRECTIVES: [&str; 7] =
    ["timescale", "default_nettype", "include", "line", "pragma", "begin_keywords", "end_keywords"];

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Word,
    /// `\name `: never a keyword.
    Escaped,
    Number,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub line: usize,
}

impl Token<'_> {
    pub(super) fn is(&self, text: &str) -> bool {
        self.class != Class::Escaped && self.text == text
    }

    pub(super) fn is_name(&self) -> bool {
        matches!(self.class, Class::Word | Class::Escaped)
    }
}

pub(super) struct Tokens<'a> {
    rest: &'a str,
    line: usize,
    defined: HashSet<&'a str>,
    /// The next token.
    pub ahead: Token<'a>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut tokens = Self {
            rest: text,
            line: 1,
            defined: HashSet::new(),
            ahead: Token { class: Class::End, text: "", line: 1 },
        };
        tokens.take();
        tokens
    }

    fn cut(&mut self, length: usize) -> &'a str {
        let (head, rest) = self.rest.split_at(length);
        self.line += head.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        head
    }

    fn cut_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        self.cut(self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len()))
    }

    fn skip_past(&mut self, closer: &str) {
        self.cut(self.rest.find(closer).map_or(self.rest.len(), |at| at + closer.len()));
    }

    fn skip_blanks(&mut self) {
        loop {
            self.cut_while(char::is_whitespace);
            match self.rest.as_bytes() {
                [b'/', b'/', ..] => self.skip_past("\n"),
                [b'/', b'*', ..] => self.skip_past("*/"),
                [b'(', b'*', next, ..] if *next != b')' => self.skip_past("*)"),
                [b'`', ..] if self.directive() => {}
                _ => return,
            }
        }
    }

    fn word(&mut self) -> &'a str {
        self.cut_while(|c| c == ' ' || c == '\t');
        self.cut_while(in_word)
    }

    /// Obeys the directive that is next. The use of a macro is none, and is left to be refused.
    fn directive(&mut self) -> bool {
        let before = self.rest;
        self.cut(1);
        match self.cut_while(in_word) {
            test @ ("ifdef" | "ifndef") => {
                let name = self.word();
                if self.defined.contains(name) != (test == "ifdef") {
                    self.skip_branches(true);
                }
            }
            "else" | "elsif" => self.skip_branches(false),
            "define" => {
                let name = self.word();
                self.defined.insert(name);
                self.skip_past("\n");
            }
            "undef" => {
                let name = self.word();
                self.defined.remove(name);
            }
            "endif" | "celldefine" | "endcelldefine" | "resetall" => {}
            name if LINE_DIRECTIVES.contains(&name)
                || name.starts_with("delay_mode")
                || name.ends_with("faults") =>
            {
                self.skip_past("\n")
            }
            _ => self.rest = before,
        }
        self.rest.len() < before.len()
    }

    /// Skips to the end of an `ifdef`, or if `seeking` to the first of its branches that holds.
    fn skip_branches(&mut self, seeking: bool) {
        let mut depth = 0usize;
        while !self.rest.is_empty() {
            self.cut_while(|c| c != '`' && c != '/');
            match self.rest.as_bytes() {
                [b'/', b'/', ..] => self.skip_past("\n"),
                [b'/', b'*', ..] => self.skip_past("*/"),
                [b'/', ..] => self.skip_past("/"),
                _ => {
                    self.skip_past("`");
                    match (self.cut_while(in_word), depth) {
                        ("ifdef" | "ifndef", _) => depth += 1,
                        ("endif", 0) => return,
                        ("endif", _) => depth -= 1,
                        ("else", 0) if seeking => return,
                        ("elsif", 0) if seeking => {
                            let name = self.word();
                            if self.defined.contains(name) {
                                return;
                            }
                        }
                        _ => {}
                    }
                }
            }
        }
    }

    pub(super) fn take(&mut self) -> Token<'a> {
        self.skip_blanks();
        let line = self.line;
        let (class, text) = match self.rest.chars().next() {
            None => (Class::End, ""),
            Some('\\') => (Class::Escaped, &self.cut_while(|c| !c.is_whitespace())[1..]),
            Some('0'..='9' | '\'') => {
                (Class::Number, self.cut_while(|c| in_word(c) || c == '\'' || c == '.'))
            }
            Some('`') => {
                (Class::Symbol, self.cut(1 + self.rest[1..].find(|c| !in_word(c)).unwrap_or(0)))
            }
            Some(first) if in_word(first) => (Class::Word, self.cut_while(in_word)),
            Some(first) => {
                let pair = ["<=", "~^", "^~", "~&", "~|", "&&", "||", "==", "!="]
                    .iter()
                    .any(|pair| self.rest.starts_with(pair));
                (Class::Symbol, self.cut(if pair { 2 } else { first.len_utf8() }))
            }
        };
        let line = if class == Class::End { self.ahead.line } else { line };
        std::mem::replace(&mut self.ahead, Token { class, text, line })
    }

    pub(super) fn at_end(&self) -> bool {
        self.ahead.class == Class::End
    }

    /// Takes the next token if it is `text`.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.ahead.is(text);
        if found {
            self.take();
        }
        found
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Error {
        if self.at_end() {
            return fault_at(
                self.ahead.line,
                format!("the file ends where {wanted} should be"),
                "see whether it was cut short",
            );
        }
        let problem = format!("found {} where {wanted} should be", quoted(self.ahead.text));
        fault_at(
            self.ahead.line,
            problem,
            "check this statement, and the semicolon of the one before",
        )
    }

    pub(super) fn behavioural(&self, what: &str) -> Error {
        fault_at(
            self.ahead.line,
            format!("{what} is behavioural Verilog, and only gates can be read"),
            format!("synthesise it first ({SYNTHESISE})"),
        )
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&quoted(text))) }
    }

    pub(super) fn name(&mut self) -> Result<&'a str> {
        if self.ahead.is_name() { Ok(self.take().text) } else { Err(self.unexpected("a name")) }
    }

    pub(super) fn index(&mut self) -> Result<i32> {
        let sign = if self.eat("-") { -1 } else { 1 };
        let value: i32 = self.ahead.text.parse().map_err(|_| self.unexpected("a whole number"))?;
        self.take();
        Ok(sign * value)
    }

    /// `[3]` or `[7:0]`, if one is next.
    pub(super) fn range(&mut self) -> Result<Option<(i32, i32)>> {
        if !self.eat("[") {
            return Ok(None);
        }
        let left = self.index()?;
        let right = if self.eat(":") { self.index()? } else { left };
        if left.abs_diff(right) as usize >= MAX_WIDTH {
            let problem = format!("this bus is wider than {} bits", MAX_WIDTH);
            return Err(fault_at(self.ahead.line, problem, "split it"));
        }
        self.expect("]")?;
        Ok(Some((left, right)))
    }

    /// Skips `#3` or `#(1, 2)`: the technology sets delays, not the file.
    pub(super) fn skip_delay(&mut self) {
        let mut open = 0;
        let mut more = self.eat("#");
        while more {
            let token = self.take();
            open += i32::from(token.is("(")) - i32::from(token.is(")"));
            more = open > 0 && !self.at_end();
        }
    }
}
