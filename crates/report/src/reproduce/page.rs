//! The page: for each paper its figures, why claims differ, and every claim.

use lanebench_study::Result;
use lanebench_study::reproduce::{Agreement, Claim, Figure, Kind, Line, Paper, Stroke};
use minijinja::{Value, context};

use crate::chart::{Axis, Chart, Style};
use crate::page::{Markup, render};

pub fn claims_page(papers: &[Paper]) -> Result<String> {
    let papers: Vec<Value> = papers.iter().map(section).collect();
    render(include_str!("page.html"), context! { papers })
}

fn section(paper: &Paper) -> Value {
    let mut causes = Vec::new();
    for claim in &paper.claims {
        if let Agreement::Explained(cause) = claim.verdict()
            && !causes.contains(&(cause.name, cause.explanation))
        {
            causes.push((cause.name, cause.explanation));
        }
    }
    context! {
           key => paper.key,
           authors => paper.authors,
           title => paper.title,
           tally => paper.tally(None),
    kinds => Kind::ALL.map(|kind| paper.tally(Some(kind))),
           figures => paper.figures.iter().map(|f| (&f.title, chart(f))).collect::<Vec<_>>(),
           claims => paper.claims.iter().map(row).collect::<Vec<_>>(),
           causes,
       }
}

fn row(claim: &Claim) -> Value {
    let cause = match claim.verdict() {
        Agreement::Reproduced => "",
        Agreement::Explained(cause) => cause.name,
        Agreement::Broken => "Should hold",
    };
    context! {
        text => claim.text,
        kind => claim.kind.name(),
        unit => claim.unit,
        relation => claim.relation.symbol(),
        published => claim.published,
        measured => Some(claim.measured).filter(|value| value.is_finite()),
        tolerance => claim.tolerance,
        verdict => claim.verdict().name(),
        cause,
    }
}

fn chart(figure: &Figure) -> Markup {
    let (mut x, mut y) = (Axis::new(figure.x_label), Axis::new(figure.y_label));
    if let Some(field) = &figure.field {
        (x, y) = (x.range(field.x.min, field.x.max), y.range(field.y.min, field.y.max));
    }
    let mut chart = Chart::new(x, y);
    if let Some(field) = &figure.field {
        let corners = [(field.x.min, field.y.min), (field.x.max, field.y.max)];
        chart = chart.field("Potential", corners, field.rows.clone());
    }
    // A field is blue, as is the first colour.
    let mut colours = usize::from(figure.field.is_some())..;
    for Line { label, stroke, points } in &figure.lines {
        let style = match *stroke {
            Stroke::Solid => Style::nth(colours.next().unwrap_or_default()),
            Stroke::Dashed => Style::GUIDE,
            Stroke::Grey(weight) => Style::GUIDE.solid().wide(0.5 + 7.0 * weight),
        };
        chart = chart.line(label, style, points.iter().copied());
    }
    chart.draw()
}
