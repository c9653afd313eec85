//! A clocked `always` block: how a netlist writes flip-flops, with their resets and enables.

use super::expression::{self, Expression, Step};
use super::tokens::Tokens;
use crate::base::Result;
use crate::model::builder::fault_at;

/// How deep `if` and `begin` may nest.
const DEEPEST: usize = 32;

#[derive(Default)]
pub(super) struct Always<'a> {
    /// The clock and any asynchronous resets, each with whether it acts as it falls.
    pub edges: Vec<(Expression<'a>, bool)>,
    pub conditions: Vec<Expression<'a>>,
    /// A later one overrides an earlier one.
    pub updates: Vec<Update<'a>>,
    is_blocking: bool,
}

pub(super) struct Update<'a> {
    /// The conditions that it stands under, each with the value that it needs.
    pub guards: Vec<(usize, bool)>,
    pub target: Expression<'a>,
    pub value: Expression<'a>,
}

/// Reads from after the word `always`.
pub(super) fn parse<'a>(tokens: &mut Tokens<'a>) -> Result<Always<'a>> {
    let (mut block, line) = (Always::default(), tokens.ahead.line);
    let mut more = tokens.eat("@") && tokens.eat("(");
    while more || block.edges.is_empty() {
        let falling = tokens.eat("negedge");
        if !more || !falling && !tokens.eat("posedge") {
            return Err(
                tokens.behavioural("an always block with no clock edge (logic, or a latch)")
            );
        }
        block.edges.push((expression::parse(tokens)?, falling));
        more = tokens.eat(",") || tokens.eat("or");
    }
    tokens.expect(")")?;
    block.statement(tokens, &[], 0)?;
    if block.is_blocking
        && block
            .updates
            .windows(2)
            .any(|pair| pair[0].target != pair[1].target || pair[0].guards == pair[1].guards)
    {
        return Err(fault_at(
            line,
            "this always block sets several registers with =, so their order matters",
            "write <= for each",
        ));
    }
    Ok(block)
}

impl<'a> Always<'a> {
    fn statement(
        &mut self,
        tokens: &mut Tokens<'a>,
        guards: &[(usize, bool)],
        depth: usize,
    ) -> Result<()> {
        if depth > DEEPEST
            || ["case", "casez", "casex", "for"].iter().any(|word| tokens.ahead.is(word))
        {
            return Err(tokens.behavioural("this always block"));
        }
        if tokens.eat("begin") {
            while !tokens.eat("end") {
                self.statement(tokens, guards, depth + 1)?;
            }
        } else if tokens.eat("if") {
            tokens.expect("(")?;
            self.conditions.push(expression::parse(tokens)?);
            tokens.expect(")")?;
            let [then, otherwise] =
                [true, false].map(|value| [guards, &[(self.conditions.len() - 1, value)]].concat());
            self.statement(tokens, &then, depth + 1)?;
            if tokens.eat("else") {
                self.statement(tokens, &otherwise, depth + 1)?;
            }
        } else {
            let target = vec![Step::Net(tokens.name()?, tokens.range()?)];
            if !tokens.eat("<=") {
                tokens.expect("=")?;
                self.is_blocking = true;
            }
            tokens.skip_delay();
            self.updates.push(Update {
                guards: guards.to_vec(),
                target,
                value: expression::parse(tokens)?,
            });
            tokens.expect(";")?;
        }
        Ok(())
    }
}
