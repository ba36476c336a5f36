"""A session, run again into the sections of a document."""

from dataclasses import replace

from ...core.analyses.analysis import Analysis
from ...core.directory import analyses_for
from ...core.errors import InputError, listed
from ...core.monitor import Monitor
from ...core.report.report import Report
from ...core.report.words import brief
from ..model_files import exported_text
from ..sessions.session import Entry, Plan, Session
from .document import Section


def _analyses(session: Session, entry: Entry) -> list[Analysis]:
    """Those that were looked at or given options; where none was, all the quick ones."""
    fitting = analyses_for(entry.model)
    seen = (pane for seed, pane in session.seen if seed == entry.seed)
    used = {"show", *seen, *entry.options, *(["pva"] if entry.plans else [])}
    chosen = [analysis for analysis in fitting if analysis.name in used]
    return chosen if len(chosen) > 1 else [analysis for analysis in fitting if not analysis.slow]


def session_title(session: Session) -> str:
    return f"Report on {listed([entry.model.name for entry in session.entries], 3)}"


def session_sections(session: Session, monitor: Monitor) -> list[Section]:
    if not session.entries:
        raise InputError("the session holds no model to report on.")
    earlier = session.version_notes(simulated=True)
    sections = [Section("Version", text=text) for text in earlier]
    for k, entry in enumerate(session.entries):
        analyses, part = _analyses(session, entry), monitor.part(k, len(session.entries))
        sections.append(Section(entry.model.name))
        for step, analysis in enumerate(analyses):
            title = analysis.title_for(entry.model)
            try:
                sections += _analysis_sections(
                    entry, analysis, title, part.part(step, len(analyses))
                )
            except InputError as error:
                sections.append(Section(title, 3, text=f"No result: {error}"))
        sections.append(Section("Model file", 3, listing=exported_text(entry.model, entry.options)))
        for plan in filter(None, (entry.baseline, *entry.plans)):
            if plan.model != entry.model:
                growth = plan.model.growth()
                text = "" if growth is None else f"λ = {brief(growth, 5)}."
                sections.append(
                    Section(
                        f"Model file of {plan.name}",
                        3,
                        text=text,
                        listing=exported_text(plan.model, plan.options),
                    )
                )
    return sections


def _analysis_sections(
    entry: Entry, analysis: Analysis, title: str, monitor: Monitor
) -> list[Section]:
    def run(plan: Plan | None = None) -> Report:
        monitor.step(0)
        report, unfit = (
            entry.run(analysis, plan, monitor),
            analysis.declared.keys() - analysis.options_for(entry.model),
        )
        return replace(report, options={k: v for k, v in report.options.items() if k not in unfit})

    report = run()
    baseline = entry.baseline if analysis.name != "show" else None
    earlier = run(baseline).reading if baseline else report.reading
    remark = "" if earlier == report.reading else f"Baseline: {earlier}"
    sections = [Section(title, 3, report, remark)]
    if analysis.name == "pva" and entry.plans:
        from ...core.analyses.pva.views import plans_notes, plans_view

        reports = {plan.name: run(plan) for plan in entry.plans}
        sections.append(
            Section(
                "Plans",
                3,
                Report(
                    "The pinned plans, side by side.",
                    views=(plans_view(reports),),
                    notes=(*plans_notes(reports.values()), *entry.unlike_baseline_notes()),
                ),
            )
        )
        sections += [
            Section(
                f"Plan: {name}", 4, Report(one.reading, notes=one.warnings, options=one.options)
            )
            for name, one in reports.items()
        ]
    return sections
