"""A session, run again into the sections of a document."""

from contextlib import suppress
from dataclasses import replace

from ...core.analyses.analysis import Analysis
from ...core.directory import analyses_for, analysis_named
from ...core.errors import InputError, listed
from ...core.monitor import Monitor
from ...core.report.report import Report
from ...core.report.words import brief, percent
from ..model_files import exported_text
from ..sessions.comparing import as_compared, rivals_of
from ..sessions.session import Entry, Plan, Session
from .document import Section
from .plan_changes import plan_changes


def _analyses(session: Session, entry: Entry) -> list[Analysis]:
    """Those that were looked at or given options; where none was, all the quick ones."""
    fitting, ltre = analyses_for(entry.model), analysis_named("ltre")
    with suppress(InputError):
        if ltre not in fitting and (entry.seed, "ltre") in session.seen:
            as_compared(session, entry)
            fitting += [] if _is_compared_later(session, entry) else [ltre]
    seen = (pane for seed, pane in session.seen if seed == entry.seed)
    used = {"show", *seen, *entry.options, *(["pva"] if entry.plans else [])}
    chosen = [analysis for analysis in fitting if analysis.name in used]
    return chosen if len(chosen) > 1 else [analysis for analysis in fitting if not analysis.slow]


def _is_compared_later(session: Session, entry: Entry) -> bool:
    """Two models that are each other's rival need one LTRE, which is that of the later."""
    rival = None if entry.baseline else next(iter(rivals_of(session, entry)), None)
    if rival is None or rival.baseline or (rival.seed, "ltre") not in session.seen:
        return False
    is_later = session.entries.index(rival) > session.entries.index(entry)
    return is_later and rivals_of(session, rival)[0] is entry


def _growth_in_words(entry: Entry, monitor: Monitor) -> str:
    """λ heads a model's part of the report, whichever panes were opened."""
    eigen = analysis_named("eigen")
    with suppress(InputError):
        return entry.run(eigen, None, monitor).reading if eigen.fits(entry.model) else ""
    return ""


def alone(session: Session) -> Session:
    """With only the model in view. The one that its LTRE compares it with becomes its baseline."""
    entry = session.entry
    rivals = rivals_of(session, entry) if (entry.seed, "ltre") in session.seen else []
    if rivals and not entry.baseline:
        entry = replace(entry, baseline=Plan("baseline", rivals[0].model, rivals[0].options))
    return replace(session, entries=(entry,), active=0)


def session_title(session: Session) -> str:
    return f"Report on {listed([entry.model.name for entry in session.entries], 3)}"


def session_sections(session: Session, monitor: Monitor) -> list[Section]:
    if not session.entries:
        raise InputError("the session holds no model to report on.")
    earlier = session.version_notes(simulated=True)
    sections = [Section("Version", text=text) for text in earlier]
    for k, entry in enumerate(session.entries):
        analyses, part = _analyses(session, entry), monitor.part(k, len(session.entries))
        has_eigen = any(one.name == "eigen" for one in analyses)
        growth = "" if has_eigen else _growth_in_words(entry, Monitor(stop=monitor.stop))
        sections.append(Section(entry.model.name, text=growth))
        for step, analysis in enumerate(analyses):
            title = analysis.title_for(entry.model)
            try:
                subject = as_compared(session, entry) if analysis.name == "ltre" else entry
                sections += _analysis_sections(
                    subject, analysis, title, part.part(step, len(analyses))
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
    if analysis.name != "pva" or not entry.plans:
        return [Section(title, 3, report, remark)]
    now = entry.model, entry.options_for(analysis)
    same = (one for one in entry.plans if (one.model, entry.options_for(analysis, one)) == now)
    state = f"the plan '{plan.name}'" if (plan := next(same, None)) else "the model as it is now"
    plans = _plan_sections(entry, {plan.name: run(plan) for plan in entry.plans})
    return [*plans, Section(f"{title} of {state}", 3, report, remark)]


def _plan_sections(entry: Entry, reports: dict[str, Report]) -> list[Section]:
    from ...core.analyses.pva.views import plans_notes, plans_view

    view = plans_view(reports)
    notes = (*plans_notes(reports.values()), *entry.unlike_baseline_notes())
    risks = (percent(float(one.values["extinction_probability"] or 0)) for one in reports.values())
    each = (f"{risk} under '{name}'" for name, risk in zip(reports, risks, strict=True))
    comparison = Report(f"The risk is {', '.join(each)}.", views=(view,), notes=notes)
    return [
        Section("Plans", 3, comparison),
        *(
            Section(
                f"Plan: {plan.name}",
                4,
                Report(one.reading, notes=one.warnings, options=one.options),
                plan_changes(plan, entry.plans[0]),
            )
            for plan, one in zip(entry.plans, reports.values(), strict=True)
        ),
    ]
