//! Boolean formulas, written as Liberty writes them.

/// Reading and dropping a formula recurse on its depth.
const DEEPEST: usize = 64;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Formula {
    Constant(bool),
    /// An index into a list that the formula's owner keeps.
    Variable(usize),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Xor(Vec<Formula>),
}

impl Formula {
    /// `resolve` says what each name stands for. `None` if it does not know one, or the text is no formula.
    pub fn parse(text: &str, resolve: &mut dyn FnMut(&str) -> Option<Self>) -> Option<Self> {
        let mut parser = Parser { rest: text, resolve };
        parser.sum(0).filter(|_| parser.peek().is_none())
    }

    pub fn inverted(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    /// `then` where `condition` holds, and `otherwise` where it does not.
    pub fn choice(condition: Self, then: Self, otherwise: Self) -> Self {
        Self::Or(vec![
            Self::And(vec![condition.clone(), then]),
            Self::And(vec![condition.inverted(), otherwise]),
        ])
    }

    /// The variable, and whether it is inverted, if the formula is no more than that.
    pub fn literal(&self) -> Option<(usize, bool)> {
        match self {
            Self::Variable(index) => Some((*index, false)),
            Self::Not(inner) => inner.literal().map(|(index, inverted)| (index, !inverted)),
            Self::And(parts) | Self::Or(parts) if parts.len() == 1 => parts[0].literal(),
            _ => None,
        }
    }

    pub fn evaluate(&self, value_of: &impl Fn(usize) -> bool) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(index) => value_of(*index),
            Self::Not(inner) => !inner.evaluate(value_of),
            Self::And(parts) => parts.iter().all(|part| part.evaluate(value_of)),
            Self::Or(parts) => parts.iter().any(|part| part.evaluate(value_of)),
            Self::Xor(parts) => {
                parts.iter().fold(false, |odd, part| odd != part.evaluate(value_of))
            }
        }
    }

    pub fn reads(&self, variable: usize) -> bool {
        match self {
            Self::Constant(_) => false,
            Self::Variable(index) => *index == variable,
            Self::Not(inner) => inner.reads(variable),
            Self::And(parts) | Self::Or(parts) | Self::Xor(parts) => {
                parts.iter().any(|part| part.reads(variable))
            }
        }
    }

    /// The same formula, with `replace`'s answer in place of each variable.
    pub fn substitute(&self, replace: &impl Fn(usize) -> Self) -> Self {
        let each = |parts: &[Self]| parts.iter().map(|part| part.substitute(replace)).collect();
        match self {
            Self::Constant(value) => Self::Constant(*value),
            Self::Variable(index) => replace(*index),
            Self::Not(inner) => inner.substitute(replace).inverted(),
            Self::And(parts) => Self::And(each(parts)),
            Self::Or(parts) => Self::Or(each(parts)),
            Self::Xor(parts) => Self::Xor(each(parts)),
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    resolve: &'a mut dyn FnMut(&str) -> Option<Formula>,
}

fn joined(mut parts: Vec<Formula>, join: fn(Vec<Formula>) -> Formula) -> Option<Formula> {
    if parts.len() == 1 { parts.pop() } else { Some(join(parts)) }
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\\');
        self.rest.chars().next()
    }

    fn eat(&mut self, marks: &str) -> bool {
        let found = self.peek().is_some_and(|next| marks.contains(next));
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn sum(&mut self, depth: usize) -> Option<Formula> {
        let mut parts = vec![self.product(depth)?];
        while self.eat("|+") {
            parts.push(self.product(depth)?);
        }
        joined(parts, Formula::Or)
    }

    /// A space between two operands is an AND too.
    fn product(&mut self, depth: usize) -> Option<Formula> {
        let mut parts = vec![self.parity(depth)?];
        while self.eat("&*") || self.peek().is_some_and(|next| !"|+)".contains(next)) {
            parts.push(self.parity(depth)?);
        }
        joined(parts, Formula::And)
    }

    fn parity(&mut self, depth: usize) -> Option<Formula> {
        let mut parts = vec![self.operand(depth)?];
        while self.eat("^") {
            parts.push(self.operand(depth)?);
        }
        joined(parts, Formula::Xor)
    }

    fn operand(&mut self, depth: usize) -> Option<Formula> {
        let mut inverted = false;
        while self.eat("!") {
            inverted = !inverted;
        }
        let operand = if depth < DEEPEST && self.eat("(") {
            self.sum(depth + 1).filter(|_| self.eat(")"))?
        } else {
            let in_name = |c: char| c.is_alphanumeric() || "_[]".contains(c);
            let (name, rest) =
                self.rest.split_at(self.rest.find(|c| !in_name(c)).unwrap_or(self.rest.len()));
            self.rest = rest;
            match name {
                "" => return None,
                "0" | "1" => Formula::Constant(name == "1"),
                _ => (self.resolve)(name)?,
            }
        };
        while self.eat("'") {
            inverted = !inverted;
        }
        Some(if inverted { operand.inverted() } else { operand })
    }
}
