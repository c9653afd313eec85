//! Draws a [`Chart`] with plotters.

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use serde::Serialize;
use ts_rs::TS;

use super::chart::{Along, Axis, Chart, Mark, Series, Shape, Style};
use super::text::{label, printable, round_step};

const FONT: &str = "Inter, system-ui, sans-serif";
/// Sizes in CSS pixels.
const TEXT_PX: f64 = 11.0;
const LETTER_PX: f64 = 6.4;
const LEGEND_ROW_PX: f64 = 16.0;
const MAX_LEGEND_ROWS: u32 = 8;
/// Undoes the shrinking of text that only the SVG back end does.
const SVG_TEXT_SCALE: f64 = 1.24;

type Drawn<Backend> = Result<(), DrawingAreaErrorKind<<Backend as DrawingBackend>::ErrorType>>;

/// Where the axes' ranges lie in device pixels, so that the page can tell what is pointed at.
#[derive(Debug, Clone, Copy, Serialize, TS)]
#[ts(export, rename = "ChartFrame")]
pub(crate) struct Frame {
    x: (f64, f64),
    y: (f64, f64),
    left: i32,
    right: i32,
    top: i32,
    bottom: i32,
}

impl Frame {
    fn pixel(&self, x: f64, y: f64) -> (i32, i32) {
        let along = |(low, high): (f64, f64), value, pixels| {
            RangedCoordf64::from(low..high).map(&value, pixels)
        };
        (along(self.x, x, (self.left, self.right)), along(self.y, y, (self.bottom, self.top)))
    }
}

/// A chart as an SVG file of its own.
pub(crate) fn chart_svg(chart: &Chart, style: &Style) -> String {
    let mut svg = String::new();
    // Writing to a string cannot fail.
    let _ = draw(SVGBackend::with_string(&mut svg, (720, 420)), chart, style, SVG_TEXT_SCALE);
    svg
}

pub(crate) fn draw<Backend: DrawingBackend>(
    backend: Backend,
    chart: &Chart,
    style: &Style,
    text_scale: f64,
) -> Result<Frame, DrawingAreaErrorKind<Backend::ErrorType>> {
    let area = backend.into_drawing_area();
    let (width, height) = area.dim_in_pixel();
    let px = |css: f64| (css * style.density).round() as i32;
    let (x, y) = (chart.range(Along::X), chart.range(Along::Y));
    let margin = if style.title.is_some() { px(16.0) } else { 0 };
    let foot = px(if chart.x.label.is_empty() { 21.0 } else { 35.0 });
    let legend_width_px = f64::from(width as i32 - px(8.0) - 2 * margin) / style.density;
    let further_rows = legend(chart, legend_width_px)
        .last()
        .filter(|_| style.title.is_some())
        .map_or(0, |entry| entry.2);
    let (top, bottom) = (
        px(26.0 + LEGEND_ROW_PX * f64::from(further_rows)) + 3 * margin,
        height as i32 - foot - margin,
    );
    let y_ticks = ticks(&chart.y, y, f64::from((bottom - top) / px(26.0).max(1)).min(9.0));
    let widest = y_ticks.iter().map(|(_, text)| text.chars().count()).max().unwrap_or(1);
    let left = px(widest as f64 * LETTER_PX + 9.0) + margin;
    let frame = Frame { x, y, left, right: width as i32 - px(8.0) - margin, top, bottom };
    let painter = Painter { area, frame, style, text_size: TEXT_PX * style.density * text_scale };
    painter.area.fill(&color(&style.background))?;
    painter.y_axis(&chart.y, &y_ticks, margin)?;
    painter.x_axis(&chart.x)?;
    for (index, series) in chart.series.iter().enumerate() {
        painter.series(series, painter.series_color(series, index), &chart.series[index + 1..])?;
    }
    chart.marks.iter().flatten().try_for_each(|mark| painter.mark(mark))?;
    if let Some(title) = &style.title {
        painter.heading(title, chart, margin)?;
    }
    painter.area.present()?;
    Ok(frame)
}

/// Each named series, with the left edge and the row of its entry in a legend of this width.
fn legend(chart: &Chart, width_px: f64) -> Vec<(usize, f64, u32)> {
    let (mut entries, mut left, mut row) = (Vec::new(), 0.0, 0);
    let named = chart.series.iter().enumerate().filter(|(_, series)| !series.name.is_empty());
    for (index, series) in named.filter(|_| chart.series.len() > 1) {
        let entry_px = series.name.chars().count() as f64 * LETTER_PX + 26.0;
        if left > 0.0 && left + entry_px > width_px {
            (left, row) = (0.0, (row + 1).min(MAX_LEGEND_ROWS - 1));
        }
        entries.push((index, left, row));
        left += entry_px;
    }
    entries
}

/// About `room` round values within the range, with their labels.
fn ticks(axis: &Axis, (low, high): (f64, f64), room: f64) -> Vec<(f64, String)> {
    if let Some(names) = &axis.categories {
        return (0..).map(f64::from).zip(names.iter().cloned()).collect();
    }
    if axis.log == Some(true) {
        return log_ticks((low, high), room);
    }
    let step = round_step((high - low) / room.max(2.0) * 2.0);
    let multiples = (0..40).map(|index| ((low / step).ceil() + f64::from(index)) * step);
    multiples.take_while(|&value| value <= high).map(|value| (value, label(value, step))).collect()
}

/// As many of each decade's round values as there is room for.
fn log_ticks((low, high): (f64, f64), room: f64) -> Vec<(f64, String)> {
    const MULTIPLES: [&[f64]; 4] =
        [&[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0], &[1.0, 2.0, 5.0], &[1.0, 3.0], &[1.0]];
    let ticks_at = |multiples: &[f64]| {
        let mut ticks = Vec::new();
        for decade in (low.floor().max(-30.0) as i32)..=(high.ceil().min(30.0) as i32) {
            let unit = libm::exp10(decade.into());
            let tick = |multiple: &f64| {
                (
                    libm::log10(multiple * unit),
                    label(multiple * unit, unit * if multiple.fract() > 0.0 { 0.1 } else { 1.0 }),
                )
            };
            ticks.extend(multiples.iter().map(tick).filter(|tick| (low..=high).contains(&tick.0)));
        }
        ticks
    };
    let fitting =
        MULTIPLES.into_iter().map(ticks_at).find(|ticks| ticks.len() as f64 <= room.max(2.0));
    fitting.unwrap_or_else(|| {
        ticks_at(&[1.0])
            .into_iter()
            .step_by(((high - low) / room.max(2.0)).ceil().max(1.0) as usize)
            .collect()
    })
}

fn color(hex: &str) -> RGBColor {
    let [_, red, green, blue] =
        u32::from_str_radix(hex.trim_start_matches('#'), 16).unwrap_or(0x80_80_80).to_be_bytes();
    RGBColor(red, green, blue)
}

struct Painter<'a, Backend: DrawingBackend> {
    area: DrawingArea<Backend, Shift>,
    frame: Frame,
    style: &'a Style,
    text_size: f64,
}

impl<Backend: DrawingBackend> Painter<'_, Backend> {
    fn px(&self, css: f64) -> i32 {
        (css * self.style.density).round() as i32
    }

    fn text(&self, text: &str, at: (i32, i32), side: HPos, ink: RGBColor) -> Drawn<Backend> {
        let font = (FONT, self.text_size).into_font().color(&ink).pos(Pos::new(side, VPos::Center));
        self.area.draw_text(&printable(text), &font, at)
    }

    fn line(&self, points: Vec<(i32, i32)>, ink: RGBAColor, css_width: f64) -> Drawn<Backend> {
        let width = self.px(css_width).max(1) as u32;
        self.area.draw(&PathElement::new(points, ink.stroke_width(width)))
    }

    fn block(&self, a: (i32, i32), b: (i32, i32), ink: RGBAColor) -> Drawn<Backend> {
        self.area.draw(&Rectangle::new([a, b], ink.filled()))
    }

    fn y_axis(&self, axis: &Axis, ticks: &[(f64, String)], margin: i32) -> Drawn<Backend> {
        let (frame, ink) = (self.frame, color(&self.style.text));
        for (value, text) in ticks {
            let (_, y) = frame.pixel(frame.x.0, *value);
            let grid = color(&self.style.grid).into();
            self.block((frame.left, y), (frame.right, y + self.px(1.0)), grid)?;
            self.text(text, (frame.left - self.px(6.0), y), HPos::Right, ink)?;
        }
        self.text(&axis.label, (margin, frame.top - self.px(19.0)), HPos::Left, ink)
    }

    fn x_axis(&self, axis: &Axis) -> Drawn<Backend> {
        let (frame, ink) = (self.frame, color(&self.style.text));
        let Frame { left, right, bottom, .. } = frame;
        self.block((left, bottom), (right, bottom + self.px(1.0)), ink.mix(0.5))?;
        let room = f64::from((right - left) / self.px(58.0).max(1));
        for (value, text) in ticks(axis, frame.x, room) {
            let (x, _) = frame.pixel(value, frame.y.0);
            self.block((x, bottom), (x + self.px(1.0), bottom + self.px(4.0)), ink.mix(0.5))?;
            let half = self.px(text.chars().count() as f64 * LETTER_PX / 2.0 - 8.0);
            self.text(&text, (x.min(right - half), bottom + self.px(13.0)), HPos::Center, ink)?;
        }
        self.text(&axis.label, ((left + right) / 2, bottom + self.px(28.0)), HPos::Center, ink)
    }

    fn series_color(&self, series: &Series, index: usize) -> RGBColor {
        let fallback = self.style.series.iter().cycle().nth(index);
        color(series.color.as_ref().or(fallback).unwrap_or(&self.style.text))
    }

    /// A point that later curves pass through is drawn larger, so that it shows round theirs.
    fn dot_radius(&self, at: (i32, i32), series: &Series, later: &[Series]) -> i32 {
        let near = |&(x, y): &(f64, f64)| {
            let (x, y) = self.frame.pixel(x, y);
            x.abs_diff(at.0).max(y.abs_diff(at.1)) <= self.px(1.5) as u32
        };
        let is_curve = |series: &Series| matches!(series.shape, Shape::LineAndPoints);
        let covers = |other: &&Series| is_curve(other) && other.points.iter().any(near);
        let covered = if is_curve(series) { later.iter().filter(covers).count() } else { 0 };
        self.px(3.0 + 2.0 * covered.min(3) as f64)
    }

    fn series(&self, series: &Series, ink: RGBColor, later: &[Series]) -> Drawn<Backend> {
        let finite = |&(x, y): &(f64, f64)| x.is_finite() && y.is_finite();
        if matches!(series.shape, Shape::Line | Shape::LineAndPoints) {
            for run in series.points.split(|point| !finite(point)) {
                let pixels = run.iter().map(|&(x, y)| self.frame.pixel(x, y));
                self.line(pixels.collect(), ink.into(), 1.5)?;
            }
        }
        for (index, &(x, y)) in series.points.iter().enumerate().filter(|(_, at)| finite(at)) {
            let own = series.colors.as_ref().and_then(|colors| colors.get(index));
            let ink = own.map_or(ink, |hex| color(hex));
            match series.shape {
                Shape::Line => break,
                Shape::Bars => self.bar(x, series.half_width(), (series.base(index), y), ink)?,
                Shape::Diamonds => self.diamond(self.frame.pixel(x, y), ink)?,
                Shape::Points | Shape::LineAndPoints => {
                    let at = self.frame.pixel(x, y);
                    let dot = Circle::new(at, self.dot_radius(at, series, later), ink.filled());
                    self.area.draw(&dot)?;
                }
            }
        }
        Ok(())
    }

    /// Filled with the background, so that it shows on a bar of its own colour.
    fn diamond(&self, (x, y): (i32, i32), ink: RGBColor) -> Drawn<Backend> {
        let corners = |css: f64| {
            let reach = self.px(css);
            vec![(x - reach, y), (x, y - reach), (x + reach, y), (x, y + reach)]
        };
        self.area.draw(&Polygon::new(corners(7.0), color(&self.style.background).filled()))?;
        self.area.draw(&Polygon::new(corners(6.0), ink.filled()))?;
        self.area.draw(&Polygon::new(corners(3.0), color(&self.style.background).filled()))
    }

    fn bar(&self, x: f64, half: f64, (from, to): (f64, f64), ink: RGBColor) -> Drawn<Backend> {
        if from == to {
            return Ok(());
        }
        let (left, top) = self.frame.pixel(x - half, from.max(to));
        let (right, bottom) = self.frame.pixel(x + half, from.min(to));
        // One outlier among thousands must still show.
        let top = top.min(bottom - self.px(1.5));
        let right = (right - self.px(1.0)).max(left + self.px(1.0));
        self.block((left, top), (right, bottom), ink.into())
    }

    fn mark(&self, mark: &Mark) -> Drawn<Backend> {
        let frame = self.frame;
        let ink = color(mark.color.as_ref().unwrap_or(&self.style.text));
        let to = mark.to.unwrap_or(mark.at);
        let (low, high) = (mark.at.min(to), mark.at.max(to));
        let (start, end) = match mark.axis {
            Along::X => (frame.pixel(low, frame.y.1), frame.pixel(high, frame.y.0)),
            Along::Y => (frame.pixel(frame.x.0, high), frame.pixel(frame.x.1, low)),
        };
        if mark.to.is_some() {
            self.block(start, end, ink.mix(0.12))?;
        } else {
            self.line(vec![start, end], ink.into(), 1.0)?;
        }
        let half = self.px(mark.label.chars().count() as f64 * LETTER_PX / 2.0);
        let (at, side) = match mark.axis {
            // A least value has nothing under it, if there is room there.
            Along::Y if frame.bottom - start.1 > self.px(16.0) => {
                ((frame.right, start.1 + self.px(10.0)), HPos::Right)
            }
            Along::Y => ((frame.right, start.1 - self.px(8.0)), HPos::Right),
            // Above the plot, where no bar can run into it.
            Along::X => {
                let x = start.0.midpoint(end.0).max(frame.left + half).min(frame.right - half);
                ((x, frame.top - self.px(6.0)), HPos::Center)
            }
        };
        self.text(&mark.label, at, side, ink)
    }

    fn heading(&self, title: &str, chart: &Chart, margin: i32) -> Drawn<Backend> {
        let ink = color(&self.style.text);
        let bold = (FONT, 1.3 * self.text_size, FontStyle::Bold).into_font().color(&ink);
        self.area.draw_text(
            &printable(title),
            &bold.pos(Pos::new(HPos::Left, VPos::Center)),
            (margin, margin),
        )?;
        let half = self.px(4.0);
        for (index, left, row) in
            legend(chart, f64::from(self.frame.right - margin) / self.style.density)
        {
            let (x, y) =
                (margin + self.px(left), margin + self.px(19.0 + LEGEND_ROW_PX * f64::from(row)));
            let (series, ink) =
                (&chart.series[index], self.series_color(&chart.series[index], index));
            match series.shape {
                Shape::Diamonds => self.diamond((x + half, y), ink)?,
                _ => self.block((x, y - half), (x + 2 * half, y + half), ink.into())?,
            }
            self.text(&series.name, (x + 3 * half, y), HPos::Left, color(&self.style.text))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svg_of(shape: Shape, points: &[(f64, f64)], title: &str) -> String {
        let series = Series { shape, points: points.into(), ..Series::default() };
        chart_svg(&Chart { series: vec![series], ..Chart::default() }, &Style::paper(title))
    }

    #[test]
    fn each_point_is_drawn_and_a_gap_is_skipped() {
        let points = [(0.0, 1.0), (1.0, f64::NAN), (2.0, 3.0), (3.0, 2.0)];
        assert_eq!(svg_of(Shape::LineAndPoints, &points, "").matches("<circle").count(), 3);
    }

    #[test]
    fn a_curve_under_another_still_shows() {
        let curve = |last| Series {
            shape: Shape::LineAndPoints,
            points: vec![(0.0, 1.0), (1.0, last)],
            ..Series::default()
        };
        let chart = Chart { series: vec![curve(2.0), curve(3.0)], ..Chart::default() };
        let svg = chart_svg(&chart, &Style::paper(""));
        let radii: Vec<&str> = svg.split(" r=\"").skip(1).map(|rest| &rest[..1]).collect();
        assert_eq!(radii, ["5", "3", "3", "3"]);
    }

    #[test]
    fn names_stay_text() {
        let svg = svg_of(Shape::Bars, &[(0.0, 1.0)], "<script>\u{1}");
        assert!(svg.contains("&lt;script&gt;") && !svg.contains('\u{1}'));
    }

    #[test]
    fn empty_and_flat_data_still_get_axes() {
        assert!(svg_of(Shape::Line, &[], "").contains("0.5"));
        assert!(svg_of(Shape::Points, &[(7.0, 7.0)], "").contains("7.0"));
    }
}
