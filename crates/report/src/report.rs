//! A report: the summary of one or more runs, and the files that it is written as.

use lanebench_sim::ScoreSettings;
use lanebench_study::Result;
use lanebench_study::output::OutFolder;
use lanebench_study::summary::Summary;

use crate::leaderboard::{Export, Leaderboard};
use crate::page::INDEX_FILE;
use crate::runs::{EntrantLabel, PlanTime, Run, entrant_labels};
use crate::table::{FAMILIES_FILE, PAIRS_FILE, SUMMARY_FILE, write_summary};

pub struct Report {
    pub(crate) runs: Vec<Run>,
    /// One for each column: each run's entrants, run after run.
    pub(crate) entrants: Vec<EntrantLabel>,
    pub(crate) summary: Summary,
    /// The settings that replaced the runs' own, if any did.
    pub(crate) rescore: Option<ScoreSettings>,
}

impl Report {
    /// All that [`Self::write`] writes.
    pub const FILES: [&str; 7] = [
        SUMMARY_FILE,
        PAIRS_FILE,
        FAMILIES_FILE,
        Export::Csv.file_name(),
        Export::Markdown.file_name(),
        Export::Latex.file_name(),
        INDEX_FILE,
    ];

    /// The report on a run whose rows were summed up as they came.
    pub fn new(run: Run, summary: Summary) -> Self {
        let runs = vec![run];
        Self { entrants: entrant_labels(&runs), runs, summary, rescore: None }
    }

    pub fn leaderboard(&self) -> Leaderboard<'_> {
        Leaderboard::new(self)
    }

    pub fn write(&self, folder: &mut OutFolder) -> Result<()> {
        write_summary(self, folder)?;
        let leaderboard = self.leaderboard();
        for export in Export::ALL {
            folder.write(export.file_name(), leaderboard.export(export))?;
        }
        folder.write(INDEX_FILE, crate::index::page(self, folder.path())?)
    }

    /// The entrant at a place on the leaderboard, counted from zero.
    pub(crate) fn at(&self, place: usize) -> &EntrantLabel {
        &self.entrants[self.summary.standings[place].column]
    }

    pub(crate) fn plan_time(&self, column: usize) -> PlanTime {
        self.runs.iter().flat_map(|run| &run.plan_times).nth(column).copied().unwrap_or_default()
    }
}
