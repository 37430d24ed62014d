//! The flags that write and check certificates.

use crate::output::{self, Artifact};
use clap::Args;
use driver::database::{Database, Project};
use ir_specs::diagnostic::Diagnostic;
use passes::settings::Settings;
use std::path::PathBuf;
use verify::{Certificate, Options, Report, Verdict};

const CERTIFICATES: &str = "Certificates";

#[derive(Args, Clone)]
pub(crate) struct CertificateFlags {
    /// After `proved`, write the evidence, once a separate checker has accepted it
    #[arg(long, value_name = "FILE", help_heading = CERTIFICATES, conflicts_with = "emit")]
    certificate: Option<PathBuf>,
    /// Run no engine, and check this evidence against the program
    #[arg(long, value_name = "FILE", help_heading = CERTIFICATES, conflicts_with_all = ["emit", "certificate"])]
    check_certificate: Option<PathBuf>,
}

impl CertificateFlags {
    /// The verdict, from the certificate if one is given and else from the engines.
    pub(crate) fn verify(
        &self,
        db: &Database,
        project: Project,
        settings: &Settings,
        options: Options,
    ) -> Result<Report, Diagnostic> {
        let Some(path) = &self.check_certificate else {
            let options = Options { certifies: self.certificate.is_some(), ..options };
            return Ok(verify::verify(db, project, settings, &options));
        };
        let text = front::read_text(path)?;
        let certificate = Certificate::from_text(&path.display().to_string(), &text)?;
        Ok(verify::check_certificate(db, project, settings, &options, certificate))
    }

    /// Writes the report's certificate, if it has one. A failure to do so becomes its verdict.
    pub(crate) fn write(&self, inputs: &[PathBuf], report: &mut Report) {
        let Some(certificate) = &report.certificate else { return };
        let written = certificate.to_text().and_then(|text| {
            let artifact = Artifact { path: self.certificate.clone(), bytes: text.into_bytes() };
            output::write(vec![artifact], inputs, &report.sources)
        });
        if let Err(error) = written {
            report.verdict = Verdict::Error;
            report.diagnostics.push(error);
        }
    }
}
