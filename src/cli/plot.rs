//! How each engine's store grows, as CSV and as an SVG plot.

use plotters::prelude::*;

use crate::api::Engine;
use crate::report::style::printable;

/// The most problems in one plot.
pub(crate) const MAX_PANELS: usize = 24;
pub(crate) const CSV_HEADER: &str = "file,problem,engine,step,size\n";

/// For each engine, pairs of step and size.
pub(crate) struct Growth {
    pub file: &'static str,
    pub problem: String,
    pub series: Vec<(Engine, Vec<(usize, usize)>)>,
}

/// Quoted where needed, and never the start of a spreadsheet formula.
fn csv_field(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    let text = format!("{guard}{}", printable(text));
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

impl Growth {
    pub fn csv(&self) -> String {
        let place = format!("{},{}", csv_field(self.file), csv_field(&self.problem));
        let rows = self
            .series
            .iter()
            .flat_map(|(engine, points)| points.iter().map(move |point| (engine.name(), point)));
        rows.map(|(engine, (step, size))| format!("{place},{engine},{step},{size}\n")).collect()
    }
}

/// One panel for each problem, on logarithmic axes.
pub(crate) fn svg(problems: &[Growth]) -> Result<String, Box<dyn std::error::Error>> {
    const COLOURS: [RGBColor; 4] = [
        RGBColor(0, 114, 178),
        RGBColor(230, 159, 0),
        RGBColor(204, 121, 167),
        RGBColor(0, 158, 115),
    ];
    let columns = problems.len().clamp(1, 2);
    let (rows, mut out) = (problems.len().div_ceil(columns).max(1), String::new());
    let root = SVGBackend::with_string(&mut out, (440 * columns as u32, 300 * rows as u32))
        .into_drawing_area();
    root.fill(&WHITE)?;
    for (panel, growth) in root.split_evenly((rows, columns)).iter().zip(problems) {
        let points = || growth.series.iter().flat_map(|(_, points)| points);
        let range =
            |largest: Option<usize>| (0.8..1.5 * largest.unwrap_or(0).max(8) as f64).log_scale();
        let mut chart = ChartBuilder::on(panel)
            .caption(printable(&growth.problem), ("sans-serif", 18))
            .margin(12)
            .x_label_area_size(36)
            .y_label_area_size(48)
            .build_cartesian_2d(
                range(points().map(|point| point.0).max()),
                range(points().map(|point| point.1).max()),
            )?;
        let whole = |value: &f64| format!("{value:.0}");
        chart
            .configure_mesh()
            .max_light_lines(0)
            .x_labels(6)
            .y_labels(6)
            .x_label_formatter(&whole)
            .y_label_formatter(&whole)
            .x_desc("steps")
            .y_desc("size of the store")
            .draw()?;
        for ((engine, points), colour) in growth.series.iter().zip(COLOURS) {
            // On a logarithmic axis, later steps need fewer points.
            let thinned = points.iter().enumerate().filter(|&(at, _)| {
                at % (1 + at / 32).next_power_of_two() == 0 || at + 1 == points.len()
            });
            let line: Vec<(f64, f64)> = thinned
                .map(|(_, &(step, size))| (step.max(1) as f64, size.max(1) as f64))
                .collect();
            // The two naive engines often coincide, so the first is drawn wider.
            let width = if *engine == Engine::Naive { 6 } else { 2 };
            chart.draw_series(
                line.last().map(|&end| Circle::new(end, 3 + width / 2, colour.filled())),
            )?;
            let drawn = chart.draw_series(LineSeries::new(line, colour.stroke_width(width)))?;
            drawn.label(engine.name()).legend(move |(x, y)| {
                PathElement::new([(x, y), (x + 16, y)], colour.stroke_width(2))
            });
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .background_style(WHITE.mix(0.8))
            .draw()?;
    }
    root.present()?;
    drop(root);
    Ok(out)
}
