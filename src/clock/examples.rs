//! Generated designs. A link may name one, so a name, size and seed give the same sinks for ever.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::base::{Error, Result, unknown};
use crate::geometry::{Point, Rect};
use crate::model::design::{Design, Domain, Gate, MAX_SINKS, Sink};
use crate::params::ExampleInfo;

type Generator = fn(&mut Dice, u32) -> Design;

/// Name, title, summary, default size and generator.
const EXAMPLES: &[(&str, &str, &str, u32, Generator)] = &[
    (
        "banks",
        "Register banks and macros",
        "Register banks between four macros that take no buffer.",
        480,
        banks,
    ),
    ("teaching", "A few sinks", "Few enough sinks to follow every merge by hand.", 12, teaching),
    ("uniform", "Uniform", "Sinks spread evenly over a square.", 400, uniform),
    ("clustered", "Clustered", "Dense clusters with long wires between them.", 400, clustered),
    (
        "flip-flops",
        "Flip-flop block",
        "A small block of single flip-flops, a few of them critical.",
        800,
        flip_flops,
    ),
    ("gated", "Gated blocks", "Two thirds of the flip-flops sit under clock gates.", 900, gated),
    (
        "domains",
        "Two domains",
        "A high-supply half and a low-supply half under one clock.",
        2000,
        domains,
    ),
    (
        "large-die",
        "Large die",
        "Small groups of sinks far apart, where wire and its buffers take the power.",
        256,
        large_die,
    ),
];

/// A DEF file, which `placed_example` writes.
pub(crate) const PLACED: ExampleInfo = ExampleInfo::new(
    "placed",
    "Placed design",
    "A DEF file whose flip-flops already have a clock tree.",
    Some(800),
);

pub(crate) fn examples() -> Vec<ExampleInfo> {
    let info = |&(name, title, summary, size, _): &(_, _, _, _, Generator)| {
        ExampleInfo::new(name, title, summary, Some(size))
    };
    EXAMPLES.iter().map(info).chain([PLACED]).collect()
}

pub(crate) fn generate(name: &str, size: Option<u32>, seed: Option<u32>) -> Result<Design> {
    let Some(&(.., usual_size, generator)) = EXAMPLES.iter().find(|entry| entry.0 == name) else {
        return Err(unknown("example", name, examples().iter().map(|example| example.name)));
    };
    let size = size.unwrap_or(usual_size);
    if !(1..=MAX_SINKS).contains(&size) {
        let cure = format!("Give a size from 1 to {MAX_SINKS}.");
        return Err(Error::setting(format!("an example cannot have {size} sinks"), cure));
    }
    let mut dice = Dice(ChaCha8Rng::seed_from_u64(seed.unwrap_or(1).into()));
    Ok(generator(&mut dice, size))
}

/// Draws from the raw stream, which unlike `rand`'s distributions never changes between releases.
struct Dice(ChaCha8Rng);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32()) / 4_294_967_296.0
    }

    fn within(&mut self, area: Rect) -> Point {
        Point::new(self.between(area.min.x, area.max.x), self.between(area.min.y, area.max.y))
    }

    /// Bell-shaped from -1 to 1.
    fn bell(&mut self) -> f64 {
        (0..3).map(|_| self.between(-1.0, 1.0)).sum::<f64>() / 3.0
    }
}

fn square(side_um: f64) -> Rect {
    Rect::spanning(Point::default(), Point::new(side_um, side_um))
}

/// A square that gives each sink `pitch_um` squared.
fn square_for(size: u32, pitch_um: f64) -> Rect {
    square((pitch_um * f64::from(size).sqrt()).ceil())
}

/// A design of `size` sinks, each from its index, with a place and a load in tenths.
fn design(die: Rect, size: u32, mut draw: impl FnMut(u32) -> (Point, f64)) -> Design {
    let tenths = |value: f64| (value * 10.0).round() / 10.0;
    let sink = |index| {
        let (at, cap_ff) = draw(index);
        let (name, at) = (format!("ff{}", index + 1), Point::new(tenths(at.x), tenths(at.y)));
        Sink { name, at, cap_ff: tenths(cap_ff), ..Sink::default() }
    };
    let sinks = (0..size).map(sink).collect();
    Design { format: "example", sinks, die: Some(die), ..Design::default() }
}

fn teaching(dice: &mut Dice, size: u32) -> Design {
    // One sink to a cell of a grid keeps them apart, and round numbers suit hand calculation.
    let columns = (f64::from(size) * 4.0 / 3.0).sqrt().ceil() as u32;
    let far_corner = Point::new(f64::from(columns), f64::from(size.div_ceil(columns)));
    let die =
        Rect::spanning(Point::default(), Point::new(far_corner.x * 400.0, far_corner.y * 400.0));
    design(die, size, |index| {
        let mut along = |cell: u32| f64::from(cell) * 400.0 + 50.0 * dice.between(1.0, 8.0).floor();
        let at = Point::new(along(index % columns), along(index / columns));
        (at, 20.0 * dice.between(1.0, 5.0).floor())
    })
}

fn uniform(dice: &mut Dice, size: u32) -> Design {
    let die = square_for(size, 80.0);
    design(die, size, |_| (dice.within(die), dice.between(5.0, 15.0)))
}

fn clustered(dice: &mut Dice, size: u32) -> Design {
    let die = square_for(size, 120.0);
    let count = (f64::from(size).sqrt() / 2.5).ceil() as u32;
    let radius_um = 0.45 * die.width() / f64::from(count + 1).sqrt();
    let centres: Vec<Point> = (0..count).map(|_| dice.within(die.grown(-radius_um))).collect();
    design(die, size, |index| {
        let centre = centres[(index % count) as usize];
        let at = Point::new(centre.x + radius_um * dice.bell(), centre.y + radius_um * dice.bell());
        (at, dice.between(5.0, 15.0))
    })
}

fn banks(dice: &mut Dice, size: u32) -> Design {
    const BANK: u32 = 16;
    let side_um = square_for(size.max(400), 90.0).width();
    let part = |x0: f64, y0: f64, x1: f64, y1: f64| {
        Rect::spanning(
            Point::new(x0 * side_um, y0 * side_um),
            Point::new(x1 * side_um, y1 * side_um),
        )
    };
    let macros = vec![
        part(0.10, 0.12, 0.36, 0.32),
        part(0.62, 0.10, 0.80, 0.40),
        part(0.16, 0.60, 0.34, 0.88),
        part(0.56, 0.66, 0.88, 0.84),
    ];
    // Banks take cells of a grid in a shuffled order, so that none overlaps another or a macro.
    let (pitch_um, cell_um) = (28.0, 150.0);
    let cells = (side_um / cell_um) as u32;
    let corner = |cell: u32| {
        Point::new(
            f64::from(cell % cells) * cell_um + 30.0,
            f64::from(cell / cells) * cell_um + 30.0,
        )
    };
    let clear = |at: &Point| {
        let middle = Point::new(at.x + 1.5 * pitch_um, at.y + 1.5 * pitch_um);
        !macros.iter().any(|block| block.grown(2.0 * pitch_um).contains(middle))
    };
    let mut sites: Vec<(u32, Point)> =
        (0..cells * cells).map(corner).filter(clear).map(|at| (dice.0.next_u32(), at)).collect();
    sites.sort_by_key(|&(draw, _)| draw);
    let mut banked = design(square(side_um), size, |index| {
        let (site, bit) = (sites[(index / BANK) as usize % sites.len()].1, index % BANK);
        let at = Point::new(
            site.x + f64::from(bit % 4) * pitch_um,
            site.y + f64::from(bit / 4) * pitch_um,
        );
        (at, dice.between(6.0, 14.0))
    });
    banked.blockages = macros;
    banked
}

/// About as dense as the flip-flops of a placed ISCAS89 circuit, each loading the clock as the preset says.
fn flip_flops(dice: &mut Dice, size: u32) -> Design {
    let die = square_for(size, 10.0);
    let mut block = design(die, size, |_| (dice.within(die), f64::NAN));
    let hot_spot = dice.within(die.grown(-0.25 * die.width()));
    for sink in &mut block.sinks {
        sink.critical = sink.at.distance(hot_spot) < 0.2 * die.width();
    }
    block
}

fn gated(dice: &mut Dice, size: u32) -> Design {
    const UNGATED_CELLS: [u32; 5] = [1, 4, 7, 10, 15];
    let die = square_for(size, 10.0);
    let mut block = design(die, size, |_| (dice.within(die), f64::NAN));
    let mut cells = Vec::new();
    for sink in &mut block.sinks {
        let quarter = |along: f64| ((4.0 * along / die.width()) as u32).min(3);
        let cell = 4 * quarter(sink.at.y) + quarter(sink.at.x);
        if !UNGATED_CELLS.contains(&cell) {
            if !cells.contains(&cell) {
                cells.push(cell);
            }
            sink.gate = cells.iter().position(|&known| known == cell).map(|gate| gate as u32);
        }
    }
    let gate = |(at, number)| {
        let activity = dice.between(1.0, 5.0).floor() / 10.0;
        Gate { name: format!("gate{number}"), at, activity, parent: None }
    };
    block.gates = block.gate_centres(cells.len()).into_iter().zip(1u32..).map(gate).collect();
    block
}

fn domains(dice: &mut Dice, size: u32) -> Design {
    let side_um = square_for(size.div_ceil(2), 14.0).width();
    let die = Rect::spanning(Point::default(), Point::new(2.0 * side_um, side_um));
    let mut halves = design(die, size, |index| {
        let at = dice.within(square(side_um).grown(-0.02 * side_um));
        (Point::new(at.x + f64::from(index % 2) * side_um, at.y), f64::NAN)
    });
    for (sink, index) in halves.sinks.iter_mut().zip(0..) {
        sink.domain = Some(index % 2);
    }
    let domain = |name: &&str| Domain { name: (*name).to_owned(), supply_v: None, region: die };
    halves.domains = ["high", "low"].iter().take(size as usize).map(domain).collect();
    halves.fit_domains();
    halves
}

fn large_die(dice: &mut Dice, size: u32) -> Design {
    const GROUP: u32 = 4;
    let die = square_for(size, 1000.0);
    let mut centre = Point::default();
    design(die, size, |index| {
        if index % GROUP == 0 {
            centre = dice.within(die.grown(-40.0));
        }
        (dice.within(Rect::around([centre]).grown(40.0)), dice.between(2.0, 4.0))
    })
}
