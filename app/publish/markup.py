"""Wakeline's marked part of a page, in Markdown, wikitext and Confluence's storage format."""

from __future__ import annotations

import html
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping

from wakeline.publish.content import Content
from wakeline.publish.errors import PageRefused

Links = Mapping[str, str]
"""How a page refers to each of the chart's files, by the file's ending."""

DOWNLOAD = "Download the interactive chart"


class Markup(ABC):
    """By default the part lies between two HTML comments."""

    @abstractmethod
    def render(self, content: Content, links: Links) -> str:
        """What goes between the markers."""

    def marker(self, name: str, side: str) -> str:
        return f"<!-- wakeline-{name}-{side} -->"

    def pattern(self, name: str, side: str) -> str:
        return rf"<!--\s*wakeline-{name}-{side}\s*-->"

    def span(self, text: str, name: str) -> tuple[int, int] | None:
        """Where the text between the markers starts and ends. None if the page has no markers."""
        starts, ends = (list(re.finditer(self.pattern(name, s), text)) for s in ("start", "end"))
        if not starts and not ends:
            return None
        if len(starts) != 1 or len(ends) != 1 or starts[0].end() > ends[0].start():
            raise PageRefused(
                f"the page must have one marker wakeline-{name}-start and then one "
                f"wakeline-{name}-end, but has {len(starts)} and {len(ends)}. "
                "Restore them, or delete the chart together with its markers."
            )
        return starts[0].end(), ends[0].start()

    def part(self, text: str, name: str) -> str:
        span = self.span(text, name)
        return text[slice(*span)] if span else ""

    def spliced(self, text: str, name: str, part: str) -> str:
        """The page with its marked part replaced, or else added at the end."""
        if span := self.span(text, name):
            return f"{text[: span[0]]}\n{part}\n{text[span[1] :]}"
        gap = "" if not text else "\n" if text.endswith("\n") else "\n\n"
        return f"{text}{gap}{self.marker(name, 'start')}\n{part}\n{self.marker(name, 'end')}\n"

    def lines(self, part: str) -> list[str]:
        """For comparing two parts, without what a wiki changes as it stores one."""
        return [line.strip() for line in part.splitlines() if line.strip()]


class Markdown(Markup):
    # Besides CommonMark's syntax: autolinks, maths, templates, and references such as GitLab's.
    _SPECIAL = re.compile(
        r"[\\`*_{}\[\]|~#@!$^]|[%:](?=[^\s.,;)])|(?<=www)\.|^[-+=]|(?<=\d)[.)](?= |$)", re.I
    )

    def render(self, content: Content, links: Links) -> str:
        blocks = [f"![{self.escape(content.alt)}]({links['.png']})"]
        for heading, findings in content.sections:
            blocks += [f"**{self.escape(heading)}**"] * bool(heading)
            blocks.append("\n".join(f"- {self.escape(text)}" for text in findings))
        blocks.append(f"{self.escape(content.footer)} [{DOWNLOAD}]({links['.html']})")
        return "\n" + "\n\n".join(blocks) + "\n"

    def escape(self, text: str) -> str:
        def escaped(found: re.Match[str]) -> str:
            is_prose = found[0] in ".)" and found.start() and text[found.start() - 1].isdigit()
            return found[0] if is_prose and not text[: found.start()].isdigit() else f"\\{found[0]}"

        return html.escape(self._SPECIAL.sub(escaped, text), quote=False)


class Wikitext(Markup):
    def render(self, content: Content, links: Links) -> str:
        alt = self.escape(content.alt)
        lines = [f"[[File:{links['.png']}|none|{content.width}px|alt={alt}]]"]
        for heading, findings in content.sections:
            lines += [f"'''{self.escape(heading)}'''"] * bool(heading)
            lines += [f"* {self.escape(text)}" for text in findings]
        return "\n".join([*lines, f"<small>{self.escape(content.footer)}</small>"])

    def escape(self, text: str) -> str:
        return f"<nowiki>{html.escape(text, quote=False)}</nowiki>"


class Storage(Markup):
    """Confluence drops comments, so the markers are anchor macros, which readers do not see."""

    _TAG = re.compile(r"<!\[CDATA\[.*?\]\]>|<!--.*?-->|<(/?)([\w:-]+)[^>]*?(/?)>", re.S)
    _INLINE = re.compile(r"p|h\d|span|strong|em")

    def render(self, content: Content, links: Links) -> str:
        """Without a picture among the links, the chart goes in an HTML macro."""
        if ".png" in links:
            chart = (
                f'<p><ac:image ac:alt="{html.escape(content.alt)}" ac:width="{content.width}">'
                f'<ri:attachment ri:filename="{links[".png"]}" /></ac:image></p>'
            )
            download = (
                f' <ac:link><ri:attachment ri:filename="{links[".html"]}" />'
                f"<ac:plain-text-link-body><![CDATA[{DOWNLOAD}]]></ac:plain-text-link-body></ac:link>"
            )
        else:
            code, download = content.fragment.replace("]]>", "]]]]><![CDATA[>"), ""
            chart = (
                '<ac:structured-macro ac:name="html"><ac:plain-text-body>'
                f"<![CDATA[{code}]]></ac:plain-text-body></ac:structured-macro>"
            )
        blocks = [chart]
        for heading, findings in content.sections:
            blocks += [f"<p><strong>{html.escape(heading)}</strong></p>"] * bool(heading)
            blocks += ["<ul>", *(f"<li>{html.escape(text)}</li>" for text in findings), "</ul>"]
        return "".join([*blocks, f"<p>{html.escape(content.footer)}{download}</p>"])

    def marker(self, name: str, side: str) -> str:
        return (
            '<ac:structured-macro ac:name="anchor">'
            f'<ac:parameter ac:name="">wakeline-{name}-{side}</ac:parameter></ac:structured-macro>'
        )

    def pattern(self, name: str, side: str) -> str:
        others = r"(?:\s*<ac:parameter[^>]*>[^<]*</ac:parameter>)*?\s*"
        return (
            rf'<ac:structured-macro[^>]*ac:name="anchor"[^>]*>{others}<ac:parameter[^>]*>\s*'
            rf"wakeline-{name}-{side}\s*</ac:parameter>{others}</ac:structured-macro>"
        )

    def spliced(self, text: str, name: str, part: str) -> str:
        """An anchor stands in a paragraph, which may hold people's text too. So that paragraph is
        closed after the first anchor, and opened again before the second."""
        if not (span := self.span(text, name)):
            start, end = (self.marker(name, side) for side in ("start", "end"))
            added = f"<p>{start}</p>{part}<p>{end}</p>"
            if (last := text.rfind("</ac:layout>")) < 0:
                return text + added
            cell = f"<ac:layout-cell>{added}</ac:layout-cell>"  # a layout must hold the whole page
            section = f'<ac:layout-section ac:type="single">{cell}</ac:layout-section>'
            return text[:last] + section + text[last:]
        before, after = (self._open_elements(text, position) for position in span)
        closing = opening = ""
        while before and self._INLINE.fullmatch(before[-1][2]):
            closing += f"</{before.pop()[2]}>"
        while after and self._INLINE.fullmatch(after[-1][2]):
            opening = after.pop()[0] + opening
        if [tag.start() for tag in before] != [tag.start() for tag in after]:
            raise PageRefused(
                f"the anchors wakeline-{name}-start and wakeline-{name}-end are in different "
                "columns, cells or macros. Move them into the same one."
            )
        return text[: span[0]] + closing + part + opening + text[span[1] :]

    def lines(self, part: str) -> list[str]:
        """Only words and file names, since Confluence rewrites attributes and entities."""
        part = re.sub(r'<ri:attachment[^>]*ri:filename="([^"]*)"[^>]*>', r" [\1] ", part)
        part = re.sub(r"</(?:p|li|ac:image)>", "\n", part)
        words = self._TAG.sub(lambda tag: "" if tag[2] else tag[0][9:-3], part)
        return super().lines(re.sub(r"[^\S\n]+", " ", html.unescape(words)))

    def _open_elements(self, text: str, position: int) -> list[re.Match[str]]:
        stack: list[re.Match[str]] = []
        for tag in self._TAG.finditer(text, 0, position):
            if tag[1]:
                del stack[-1:]
            elif tag[2] and not tag[3]:
                stack.append(tag)
        return stack
