"""People's own words for our choices, in English, Spanish and Catalan.

The catalogues hold each choice's proper name. These are read too, but never written.
"""

from __future__ import annotations

import re
from functools import cache

from atplanner.workbook.names import Vocabulary, fold, squash

TICKS = frozenset("x✓✔☑✅√•●*")
CROSSES = frozenset("✗✘❌☐-\u2013\u2014")
_YES, _NO = "y|true|si|s|verdadero|cert", "n|false|falso|fals"
_CHOICES = {
    "yes": f"{_YES}|1|x|ok",
    "no": f"{_NO}|0",
    "urgent": f"yes|{_YES}|x|u|urg|high|hi|h|higher|highest|top|asap|rush|critical|emergency"
    "|immediate|important|priority|p1|urgently|urgency|alta|alto|alt|maxima|critica|critico|critic"
    "|emergencia|urgencia|inmediata|inmediato|immediata|immediat|importante|prioritario"
    "|prioritaria|prioritari|preferente|preferent|cuanto antes|com mes aviat millor",
    "normal": f"no|{_NO}|low|lo|l|lowest|medium|med|mid|m|moderate|standard|std|routine|regular"
    "|ordinary|none|n/a|not urgent|non urgent|no rush|no hurry|can wait|baja|bajo|media|medio"
    "|moderada|estandar|ordinaria|ordinario|rutina|ninguna|no urgente|no es urgente|sin prisa|baixa"
    "|baix|mitjana|mitja|estandard|ordinari|cap|no urgent|no es urgent|sense pressa"
    "|puede esperar|pot esperar|no corre prisa|no corre pressa|whenever"
    "|cuando se pueda|quan es pugui",
    "loan": "lent|lent out|lend|lending|loaned|loaned out|loan out|on loan|out|issue|issued"
    "|checkout|checked out|checkout to|borrow|borrowed|hire|hired|delivery|delivered|prestado"
    "|prestada|prestar|salida|entrega|entregado|entregada|cesion|cedido|cedida|alquiler|prestat"
    "|sortida|lliurament|lliurat|lliurada|entregat|deixat|deixada|cessio|cedit|lloguer",
    "return": "returned|in|back|came back|given back|checkin|checked in|checkin from|collection"
    "|collected|pickup|picked up|loan return|devuelto|devuelta|devolver|retorno|retornado|entrada"
    "|recogida|recogido|retorn|retornat|retornada|tornat|tornada|recollida|recollit|devolucion",
    "discard": "discarded|scrap|scrapped|write off|written off|disposal|disposed|disposed of"
    "|thrown away|binned|destroyed|condemned|retired|baja|dado de baja|dada de baja|desecho"
    "|desechado|desechada|descarte|descartado|descartada|tirado|baixa|donat de baixa|rebuig"
    "|rebutjat|descartat|llencat",
    "donation": "donated|donate|gift|gifted|donado|donada|donativo|regalo|donat|donatiu|regal",
    "purchase": "purchased|bought|buy|comprado|comprada|comprar|adquisicion|comprat|adquisicio",
    "count": "counted|stocktake|stocktaking|stock count|stock check|inventory|inventario|conteo"
    "|contado|inventari|comptat",
    "done": "delivered|collected|picked up|complete|completed|finished|hecho|hecha|entregado"
    "|entregada|recogido|recogida|realizado|realizada|completado|completada|fet|feta|lliurat"
    "|lliurada|entregat|recollit|recollida|completat",
    "cancelled": "canceled|cancel|cancellation|cxl|called off|void|voided|withdrawn|not needed"
    "|no longer needed|anulado|anulada|cancelado|cancelada|anular|cancelar|anul·lat|anul·lada"
    "|cancel·lat|cancel·lada",
    "nobody home": "no answer|not home|not in|no one home|absent|ausente|no estaba|no hi era",
    "warehouse": "depot|hub",
    "van": "by van|delivery|deliver|home delivery|a domicilio|domicilio|a domicili|domicili",
    "counter": "at the counter|walk in|in person|en persona|presencial",
    "ready": "available|in stock|ok|good|new|deployable|ready to deploy|disponible|lista|llesta",
    "cleaning": "dirty|to clean|being cleaned|sucio|sucia|brut|bruta",
    "repair": "in repair|broken|damaged|maintenance|roto|rota|averiado|trencat|avariat",
    "retired": "scrapped|written off|disposed|lost|baja|baixa",
}
_NO_PREFERENCE = (
    "any|anytime|any day|any hour|any day any time|all day|all|whenever|either|flexible|flex|open"
    "|no preference|no pref|no restriction|no restrictions|no limit|doesn't matter|does not matter"
    "|don't mind|not bothered|always|always home|always in|any van|any vehicle|any warehouse"
    "|cualquiera|cualquier hora|a cualquier hora|cualquier dia|cualquier momento|cuando sea"
    "|en cualquier momento|indiferente|indistinto|da igual|le da igual|no importa|todo el dia"
    "|sin preferencia|sin restricciones|siempre|libre|qualsevol|qualsevol hora|a qualsevol hora"
    "|qualsevol dia|qualsevol moment|en qualsevol moment|quan sigui|indiferent|indistint|tant es"
    "|tant se val|es igual|tant li fa|tot el dia|sense preferencia|sense restriccions|sempre|lliure"
)
_SOON = (
    "asap|as soon as possible|soon|urgent|urgente|cuanto antes|lo antes posible"
    "|com mes aviat millor|al mes aviat possible"
)
_TOTAL = "total|totals|totales|subtotal|grand total|total general|sum|suma"


@cache
def _words(listed: str) -> frozenset[str]:
    return frozenset(map(squash, listed.split("|")))


@cache
def _vocabulary(choices: tuple[str, ...]) -> Vocabulary:
    return Vocabulary({one: _CHOICES[one].split("|") if one in _CHOICES else () for one in choices})


def choice_in(text: str, choices: tuple[str, ...]) -> str | None:
    find, plain = _vocabulary(choices).find, fold(text).replace("\ufe0f", "")
    if found := find(plain) or (len(plain) > 3 and find(re.sub("e?s$", "", plain))):
        return found
    if found := len(plain) > 3 and find(plain.removesuffix("s")):
        return found
    if plain in TICKS or plain in CROSSES or (plain and not plain.strip("!")):
        return find("no" if plain in CROSSES else "yes")
    if "urgent" not in choices:
        return None
    # A priority often comes with its rank or its reason: “1 - High”, “urgent (leaves hospital)”.
    plain = re.sub(r"\b(?:priority|prio|prioridad|prioritat|very|muy|molt|\d)\b", " ", plain)
    clauses = [clause for clause in re.split(r"[(),:;!.]|\s-\s", plain) if squash(clause)]
    found = find(clauses[0]) if clauses else None
    others = {find(word) for clause in clauses[1:] for word in clause.split() if len(word) > 2}
    return found if others <= {found, None} else None


def is_no_preference(text: str) -> bool:
    plain = re.sub(r"\b(?:is )?(?:fine|ok|good|suits|va bien|va be)$", "", fold(text))
    return squash(plain) in _words(_NO_PREFERENCE)


def is_soon(text: str) -> bool:
    return squash(text) in _words(_SOON)


def is_total(text: str) -> bool:
    return squash(text) in _words(_TOTAL)
