//! A job's parameters, checked against its method's schema.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Job;
use super::catalog::{self, Kind, Method, Param};
use crate::error::{Error, Result, quoted};
use crate::geometry::{Point, Rect};

/// A parameter's value. Text is read as on the command line, so `"50"` and `50` are the same.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, TS)]
#[serde(untagged, expecting = "a number, a list of numbers, true, false or text")]
#[ts(rename = "ParamValue")]
#[non_exhaustive]
pub enum Value {
    Flag(bool),
    Number(f64),
    Numbers(Vec<f64>),
    Text(String),
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Numbers(numbers) => {
                numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(",").fmt(f)
            }
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// Valid values for a method's parameters, with the schema's defaults filled in.
#[derive(Debug, Clone)]
pub(crate) struct Settings {
    pub method: Method,
    values: BTreeMap<&'static str, Value>,
    /// Parameters that only the command's other methods take.
    pub unused: Vec<String>,
}

impl Settings {
    pub fn of(job: &Job) -> Result<Self> {
        let method = catalog::find_method(job.command, job.algo.as_deref())?;
        let params = method.all_params();
        let mut values = BTreeMap::new();
        for param in &params {
            let given = job.set.get(param.key).map(Value::to_string);
            if let Some(text) = given.as_deref().or(param.default) {
                values.insert(param.key, parse(param, text.trim())?);
            }
        }
        let unused: Vec<String> =
            job.set.keys().filter(|key| !values.contains_key(key.as_str())).cloned().collect();
        let siblings = catalog::methods_of(job.command);
        for key in &unused {
            if !siblings.iter().flat_map(Method::all_params).any(|param| param.key == key) {
                return Err(catalog::unknown("parameter", key, params.iter().map(|p| p.key)));
            }
        }
        Ok(Self { method, values, unused })
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        match self.values.get(key)? {
            Value::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub fn integer(&self, key: &str) -> Option<u32> {
        self.number(key).map(|number| number as u32)
    }

    pub fn numbers(&self, key: &str) -> Option<&[f64]> {
        match self.values.get(key)? {
            Value::Numbers(numbers) => Some(numbers),
            _ => None,
        }
    }

    /// A `Text` or `Choice` parameter.
    pub fn text(&self, key: &str) -> Option<&str> {
        match self.values.get(key)? {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub fn flag(&self, key: &str) -> bool {
        self.values.get(key) == Some(&Value::Flag(true))
    }

    pub fn regions(&self, key: &str) -> Vec<(Rect, Option<f64>)> {
        self.text(key).and_then(parse_regions).unwrap_or_default()
    }
}

fn parse_numbers(text: &str) -> Option<Vec<f64>> {
    text.split(',').map(|part| part.trim().parse().ok().filter(|n: &f64| n.is_finite())).collect()
}

fn parse_regions(text: &str) -> Option<Vec<(Rect, Option<f64>)>> {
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
    })
}
