"""Says in a sentence what the node does wrong.

A finding is a check that has failed: a scenario's step, or a sender rule. Two tables give the opposite of each check
in words, and the scenario's name gives the case. What was expected and got is left to the finding, unless
the check is so broad that nothing else says what is wrong.
"""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gtpspec.core.message import MessageClass
from gtpspec.reports.case_names import in_words
from gtpspec.reports.symptoms import CRASH, KEEPS_THIS_RULE, Symptom

_MUST_SERVE = "[turns down what it must serve]"
_STARTS_A_CASE = r"(?:with|without|whose|for|from|of|on|that|to|in|at|cut|going|holding|sent) "
_HOPED_FOR = r"( [0-9a-f]{2,}| {\w+})* is passed on$| is (not )?(dropped|relayed|answered)$| draws .*"


class Title(NamedTuple):
    """A sentence whose subject, the node, is left out."""

    text: str
    is_refusal_of_service: bool = False  # the node refuses or drops what it must serve


class _StepTitle(NamedTuple):
    step: re.Pattern[str]
    reaction: str  # empty for any
    title: Title


def title_of(symptom: Symptom, rule: str) -> Title:
    """`rule` is the text of the finding's Rule, which has to do for a check that the tables do not know."""
    title = _title(symptom) or Title(f'Breaks the rule "{rule}"')
    if symptom.finding.requirement.startswith("29.281/"):  # both planes have Echo
        return title._replace(text=re.sub(r"\b(?:an|a( \w+)) (?=Echo Re)", r"a\1 GTP-U ", title.text, count=1))
    return title


def _title(symptom: Symptom) -> Title | None:
    finding = symptom.finding
    if symptom.reaction == CRASH:
        return Title(_crash(symptom))
    if not finding.scenario or symptom.failed_step == KEEPS_THIS_RULE:
        if text := rule_titles().get(finding.requirement):
            name = symptom.faulty_message or finding.message or "message"
            return Title(_filled(text, message=_a(name), name=name, field=symptom.faulty_field or "an IE"))
    elif title := step_title(symptom.failed_step, _reaction(symptom)):
        return title._replace(text=_with_case(title.text, symptom))
    return None


def step_title(step: str, reaction: str = "") -> Title | None:
    for line in _step_titles():
        if line.reaction in ("", reaction) and (match := line.step.fullmatch(step)):
            text = re.sub(r"\{a (.*?)\}", lambda name: _a(name[1]), match.expand(line.title.text))
            return line.title._replace(text=text)
    return None


@cache
def rule_titles() -> dict[str, str]:
    return {name: text for _, names, text in _lines("broken_rules.table") for name in names.split()}


@cache
def _step_titles() -> list[_StepTitle]:
    titles = []
    for section, check, text in _lines("failed_steps.table"):
        step, *reaction = re.split(r" \[(\w+)\]$", check)
        titles.append(_StepTitle(re.compile(step), "".join(reaction), Title(text, section == _MUST_SERVE)))
    return titles


def _lines(table: str) -> Iterator[tuple[str, str, str]]:
    """The section, and the two sides of the arrow."""
    section = ""
    for line in Path(__file__).with_name(table).read_text().splitlines():
        if line.startswith("["):
            section = line
        elif line and not line.startswith("#"):
            check, _, text = line.partition(" -> ")
            yield section, check, text


def _reaction(symptom: Symptom) -> str:
    if symptom.is_ignored:
        return "ignores"
    if not symptom.cause or symptom.stimulus_class is MessageClass.RESPONSE:
        return ""
    return "refuses" if symptom.is_refusal else "accepts"


def _crash(symptom: Symptom) -> str:
    finding, stimulus = symptom.finding, _stimulus(symptom)
    if symptom.is_in_preamble:
        return f'Goes down on {_message(symptom)} while the tester sets up "{symptom.failed_step}"'
    if stimulus == _message(symptom):  # the scenario's name says nothing more
        stimulus = " ".join([stimulus, *finding.changes])
    return f"Goes down {'after' if finding.is_later_effect else 'on'} {stimulus}"


def _with_case(text: str, symptom: Symptom) -> str:
    if not re.search(r"\{(stimulus|message|got)\}", text):
        is_after = symptom.finding.is_later_effect and " after " not in text
        text += " after {stimulus}" if is_after else f" ({_case(symptom)})"
    return _filled(
        text,
        stimulus=_stimulus(symptom),
        message=_message(symptom),
        name=symptom.faulty_message or "message",
        cause=symptom.cause,
        expected=symptom.finding.expected,
        got=symptom.finding.got,
        number=symptom.cause.removeprefix("cause "),
        Ignores="Does not answer" if symptom.stimulus_class is MessageClass.REQUEST else "Drops",
    )


def _message(symptom: Symptom) -> str:
    name = symptom.finding.message
    if name.startswith("the octets"):
        return "a datagram"
    if name.startswith("message type"):
        return name.replace("message", "a message of")
    return _a(name) if name[:1].isupper() else name or "a message"  # else it is in words, such as `2 requests`


def _stimulus(symptom: Symptom) -> str:
    """Such as `a Create PDP Context Request with a long APN`, from the scenario `Create with a long APN`."""
    name, changes, message = symptom.finding.message, symptom.finding.changes, _message(symptom)
    if symptom.is_swept and changes and symptom.scenario_name.endswith(changes[0]):
        return f"{message} {_swept_change(changes[0])}"
    case = _case(symptom)
    article = "(?:an? |the )?"
    is_sentence = " is " in case and not re.search(" (whose|that) ", case)
    if name and not is_sentence:
        names = "|".join(map(re.escape, (name, name.split()[0])))
        if match := re.fullmatch(f"{article}(?:{names})( {_STARTS_A_CASE}.*)?", case, re.IGNORECASE):
            return message + (match[1] or "")
        if match := re.fullmatch(f"{article}(\\w+ {re.escape(name)}(?: {_STARTS_A_CASE}.*)?)", case, re.IGNORECASE):
            return _a(match[1])
    says_more = set(case.lower().split()) - {"a", "an", "the", *name.lower().split()}
    return f"{message} ({case})" if says_more else message


def _swept_change(change: str) -> str:
    ie, _, form = change.partition(": ")
    if form in ("empty", "cut short", "overlong", "repeated"):
        return f"whose {ie} is {form}"
    if form.startswith("spare bits set"):
        return f"with spare bits set in its {ie}"
    return {"absent": f"without {ie}", "well formed": f"with a well-formed {ie}"}.get(form, f"({change})")


def _case(symptom: Symptom) -> str:
    """The scenario's name, without the outcome that it hopes for and the prefix that tells outlines apart."""
    name = re.sub(r"^\w+( \w+)?: |^The same, |^An SGW's | after nothing\b", "", symptom.scenario_name)
    name = in_words(re.sub(_HOPED_FOR, "", name))
    name = re.sub(r"with ((extended )?type \d)", r"with an IE of \1", name)
    name = re.sub(r"\ba ([\w-]+)", lambda words: _a(words[1]), name)  # an outline has one article for all its rows
    if any(change.startswith("with extension header") for change in symptom.finding.changes):
        name = name.replace("with 0x", "with extension header 0x")
    is_plain_word = re.match(
        r"[A-Z][a-z]*,?( [a-z0-9]|$)|(An?|The|Another|Same|Plain|Live|Two|Its|From|Un[a-z]+) ", name
    )
    is_message = re.match(r"(Create|Update|Delete|Echo)\b", name)
    return name[0].lower() + name[1:] if is_plain_word and not is_message else name


def _a(name: str) -> str:
    starts_with_vowel = re.match(r"[AEIOaeio]|U[a-z]|u(?!s|ni)|(?!RA[TBN])[FHLMNRSX][A-Z-]", name)
    return f"{'an' if starts_with_vowel else 'a'} {name}"


def _filled(text: str, **values: str) -> str:
    """Unlike `str.format`, it leaves alone the braces in a scenario's name."""
    return re.sub(r"\{(\w+)\}", lambda name: values.get(name[1], name[0]), text)
