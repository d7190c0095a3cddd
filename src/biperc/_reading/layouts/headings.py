"""What a column's heading says of it, in the words that English exports use."""

import re
from typing import NamedTuple

WHO, WHAT, KIND, TEXT, PICTURE = "who", "what", "kind", "text", "picture"
_ROLES = {
    WHO: """a1 account actor athlete au author basket borrower buyer cell citizen client commenter councillor
    councilor customer delegate deputy developer donor employee handle icpsr investor invoice judge justice
    learner legislator listener member mep mp observer participant patient person player politician pollinator
    profile rater reader receiver recipient representative respondent reviewer sample screen senator sender
    shopper site specimen stud student subject transaction user viewer visitor voter""",
    WHAT: """album anime app article artist asin assignment asv beer bill board book business case club
    company compound context course de discussion disease division doc document drug exercise film game gene
    hashtag hotel hugo ingredient isbn item kc keyword kw lesson listing motion movie otu package page paper
    pathway place plant post problem product project proposal protein question quiz rcid recipe repo
    resolution resource restaurant roll rollcall show skill sku song species stock subreddit t1 tag task taxon
    team thread ti topic track tweet venue video""",
    KIND: """action activity address allele answer build category center change chr chrom chromosome city
    class classification component currency device effect format gender ip kind label lang language level
    location origin outcome party phase platform position province publication publisher race reason region
    result role season sentiment sex source state status strand style term type unit version""",
    # What a row records: with an id beside it, it is a thing that other rows can name.
    TEXT: """abstract bio biography body comment content desc description message note review summary text
    vote""",
    PICTURE: "avatar image img photo picture thumbnail",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_VAGUE = ("title", "url", "uri", "link", "doi", "symbol")  # They name a thing unless another word says more.
_IDENTIFIER = re.compile(r"(id|ids|code|key|uuid|accession|barcode)$")
_QUANTITY = re.compile(
    r"\b(weight|rating|score|value|counts?|freq\w*|visits|quantity|qty|amount|abund\w*|stars|votes|n|w|age|price|"
    r"cost|total|sum|size|length|duration|clicks?|views|likes|helpful|day|week|month|year|date|time\w*|ts|pos\w*|"
    r"beginning|ending|"
    r"start|end|lat\w*|lon\w*|index|rank|num|number|points|following|volume|issue|rate|opportunity|attempt)\b"
)
_COUNTED = re.compile(r"[^su]s( \w+ed)?$")  # "questions", or "questions answered".


class Heading(NamedTuple):
    role: str | None
    an_id: bool
    a_quantity: bool  # If it holds numbers.
    plural: bool
    a_title: bool
    vague: bool  # Whether its role is a guess.


def words_of(heading: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", heading)]


def _role(word: str) -> str | None:
    return _ROLE_OF.get(word) or _ROLE_OF.get(re.sub(r"(id|name|number|num|no|code|s)$", "", word))


def heading_of(text: str) -> Heading:
    """The last word that is known gives the role, as in "author keywords"."""
    words = [text.lower()] if text.lower() in _ROLE_OF else words_of(text) or [""]
    role = next(filter(None, map(_role, reversed(words))), None)
    last = words[-1]
    if role == TEXT and not (_role(last) or _IDENTIFIER.search(last) or last in _VAGUE):
        role = None  # In "review_x", the first word only names the table.
    numbered = (
        role not in (None, KIND) and words[-1] in ("number", "num", "no") and " ".join(words[:-1])[-1:] != "s"
    )
    an_id = numbered or words[0] == "id" or _IDENTIFIER.search(words[-1]) is not None
    vague = role is None and (an_id or words[-1].removesuffix("s") in _VAGUE)
    role = WHAT if vague or (role == TEXT and an_id) else role
    a_quantity = not an_id and bool(_QUANTITY.search(" ".join(words)) or re.search(_COUNTED, " ".join(words)))
    return Heading(
        role,
        an_id,
        a_quantity,
        words[-1].endswith("s") and words[-1][:-1] in _ROLE_OF,
        last == "title",
        vague,
    )
