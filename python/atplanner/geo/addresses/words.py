"""The words of addresses in Catalan, Spanish, English, French and German, and their variants."""

from __future__ import annotations


def _first_of(*groups: str) -> dict[str, str]:
    """Return each word of a group with the group's first."""
    return {word: group.split()[0] for group in groups for word in group.split()}


LEADING_TYPES = _first_of(
    "street carrer calle c cl cr rue",
    "avenue avinguda avenida av avda avd avgda avgd",
    "promenade passeig paseo pg pso psg ps",
    "square placa plaza pl pza plz pca pz plazoleta placeta",
    "passage passatge pasaje ptge pge pje psje ptg pj",
    "road carretera ctra crta",
    "way cami camino chemin",
    "alley carrero callejon",
    "crossing travessera travessia travesia trav trv",
    "slope baixada bajada",
    "quay moll muelle",
    "park parc parque jardins jardines",
    "boulevard blvd bd bulevar",
    *("rambla rbla rbl", "ronda rda", "via", "granvia gv", "torrent", "riera", "glorieta"),
)
"""A kind of street, by the words that stand before its name."""
TRAILING_TYPES = _first_of(
    *("street st", "avenue ave av", "square sq", "place pl", "road rd", "lane ln", "drive dr"),
    *("boulevard blvd", "court ct", "close cl", "crescent cres", "terrace ter", "gardens gdns"),
)
TYPE_WORDS = frozenset(LEADING_TYPES) | frozenset(TRAILING_TYPES)
PARTICLES = frozenset(_first_of("de del dels la les las los el els l d en i y the du des le of"))
TITLES = frozenset(
    _first_of(
        "doctor general profesor professor alcalde concejal parroco padre pare mossen pintor poeta",
        "escultor escritor maestro mestre licenciado ingeniero enginyer arquitecto arquitecte don",
        "dona obispo bisbe cardenal capitan capita comandante teniente presidente president sor",
        "farmaceutico periodista musico compositor",
    )
)
"""People leave these out of a street's name, and put them in."""
_COUNTED = (
    *("uno primero first", "dos second", "tres third", "cuatro quatre fourth", "cinco cinc fifth"),
    *("seis sixth", "siete seventh", "ocho vuit eighth", "nueve ninth", "diez tenth", "once onze"),
    *("doce dotze", "trece tretze", "catorce catorze", "quince quinze", "dieciseis", "diecisiete"),
    *("dieciocho", "diecinueve", "veinte", "veintiuno", "veintidos", "veintitres", "veinticuatro"),
    *("veinticinco", "veintiseis", "veintisiete", "veintiocho", "veintinueve", "treinta"),
)
_ROMAN = "ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi xxii xxiii"
SAME_WORD = {
    **{word: str(number) for number, words in enumerate(_COUNTED, 1) for word in words.split()},
    **{word: str(number) for number, word in enumerate(_ROMAN.split(), 2) if len(word) > 1},
    **_first_of("sant st san saint sankt", "santa sta", "santo sto", "doctor dr doktor"),
    **_first_of("mossen mn", "general gral", "francisco fco", "nuestra ntra", "senora sra"),
}
COMPASS = {"n": "north", "s": "south", "e": "east", "w": "west"}
TRANSLATED = _first_of(
    *("pere pedro", "joan juan", "josep jose", "jaume jaime", "jordi jorge", "pau pablo"),
    *("andreu andres", "francesc francisco", "comte conde", "consell consejo", "major mayor"),
    *("nou nuevo nova nueva", "creu cruz", "font fuente", "ciutat ciudad", "esglesia iglesia"),
    *("rei rey", "reis reyes", "llibertat libertad", "universitat universidad", "maig mayo"),
)
"""Common words whose Spanish and Catalan forms do not sound alike."""
INDOORS = frozenset(
    _first_of(
        "apt apto apartment flat unit suite floor ground rear pis piso planta porta puerta pta esc",
        "escala escalera local top whg wohnung stock baixos baixa bajo bajos baja bxs entresol",
        "entresuelo entlo atic atico pral prl principal izq izda izquierda esquerra dcha derecha",
        "dreta bis bloc bloque block portal edifici edificio interior soterrani sotano nau nave",
    )
)
COUNTRIES = frozenset(_first_of("spain espana espanya catalunya cataluna usa england"))
