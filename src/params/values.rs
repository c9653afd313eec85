//! Checks the values that a job gives against the parameters that a method declares.

use std::collections::BTreeMap;

use super::param::{Kind, Param};
use super::value::Value;
use crate::base::{Error, Result, quoted};
use crate::geometry::{Point, Rect};

/// Rectangles, each with the value that was written after it, if any.
pub(crate) type Regions = Vec<(Rect, Option<f64>)>;

/// Valid values for a list of parameters, with their defaults filled in.
#[derive(Debug, Clone)]
pub(crate) struct Values(BTreeMap<&'static str, Value>);

impl Values {
    /// Keys of `given` that are not in `params` are passed over.
    pub fn check(params: &[Param], given: &BTreeMap<String, Value>) -> Result<Self> {
        let mut values = BTreeMap::new();
        for param in params {
            let given = given.get(param.key).map(Value::to_string);
            if let Some(text) = given.as_deref().or(param.default) {
                values.insert(param.key, parse(param, text.trim())?);
            }
        }
        Ok(Self(values))
    }

    pub(super) fn of(&self, param: &Param) -> Option<&Value> {
        self.0.get(param.key)
    }
}

fn parse_numbers(text: &str) -> Option<Vec<f64>> {
    text.split(',').map(|part| part.trim().parse().ok().filter(|n: &f64| n.is_finite())).collect()
}

pub(super) fn parse_regions(text: &str) -> Option<Regions> {
    let region = |part| match *parse_numbers(part)?.as_slice() {
        [x0, y0, x1, y1, ref value @ ..] if value.len() < 2 => {
            Some((Rect::spanning(Point::new(x0, y0), Point::new(x1, y1)), value.first().copied()))
        }
        _ => None,
    };
    text.split(';').filter(|part| !part.trim().is_empty()).map(region).collect()
}

fn parse(param: &Param, text: &str) -> Result<Value> {
    let lower = text.to_lowercase();
    let bare = text.strip_suffix(param.unit).unwrap_or(text).trim_end();
    let (value, wanted) = match param.kind {
        Kind::Number { min, max } => (
            bare.parse().ok().filter(|n| (min..=max).contains(n)).map(Value::Number),
            format!("a number from {min} to {max} {}", param.unit).trim_end().to_owned(),
        ),
        Kind::Integer { min, max } => (
            text.parse().ok().filter(|n| (min..=max).contains(n)).map(f64::from).map(Value::Number),
            format!("a whole number from {min} to {max}"),
        ),
        Kind::Numbers { min, max } => (
            parse_numbers(bare)
                .filter(|numbers| numbers.iter().all(|n| (min..=max).contains(n)))
                .map(Value::Numbers),
            format!("numbers from {min} to {max}, joined by commas"),
        ),
        Kind::Choice { options } => (
            options.contains(&lower.as_str()).then_some(Value::Text(lower)),
            format!("one of {}", options.join(", ")),
        ),
        Kind::Flag => (lower.parse().ok().map(Value::Flag), "true or false".to_owned()),
        Kind::Text => return Ok(text.into()),
        Kind::Regions => (
            parse_regions(text).map(|_| text.into()),
            "rectangles such as 0,0,50,80;50,0,100,80".to_owned(),
        ),
    };
    value.ok_or_else(|| {
        Error::setting(
            format!("{} cannot be {}", param.key, quoted(text)),
            format!("Give {wanted}."),
        )
        .of_param(param.key)
    })
}
