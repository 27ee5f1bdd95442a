"""Model-written sentences to copy. Between them, a language's have its letters and the digits."""

import string
from random import Random

SENTENCES = {
    "en": (
        "The quiet fox woke up hungry.",
        "Bring jam and six eggs, please.",
        "We moved to Zurich in 1987.",
        "Can you fix my old bike?",
        "Just add 250 g of flour.",
        "Kate paid for a dozen figs.",
        "Meet Liz at gate 36 by 4.",
        "Every Friday I walk the dog.",
        "Our queue is very long now!",
        "Paul and Nora sang all night.",
        "Has Dad seen your green van?",
        "A Roman coin? Good, keep it.",
    ),
    "de": (
        "Der Fuchs schläft im Gras.",
        "Bitte kauf zwölf große Eier.",
        "Wir zogen 1987 nach Köln.",
        "Ist das Taxi schon vor der Tür?",
        "Jetzt fehlen nur 250 g Mehl.",
        "Heute übt Sylvia am Klavier.",
        "Zug 36 fährt um 4 Uhr ab.",
        "Oma sitzt bequem im Park.",
        "Leg die Äpfel ja nicht weg!",
        "Nina mag süßen Quark sehr.",
        "Viele Boxen sind noch leer.",
        "Ruf mich an, wenn du kommst.",
    ),
    "fr": (
        "Le renard dort près du mur.",
        "Apporte six œufs, s'il te plaît.",
        "Nous habitons là depuis 1987.",
        "Où as-tu mis mon vieux vélo ?",
        "Il faut 250 g de pâte fraîche.",
        "Zoé fête Noël à l'hôtel.",
        "Ce wagon part à 4 h, quai 36.",
        "Maïa a reçu un kiwi bien mûr.",
        "Demain, je joue avec Hugo.",
        "Venez voir le lynx chez Paul !",
        "Elles sont ex æquo à L'Haÿ.",
        "Quel capharnaüm, dit Bob.",
    ),
    "es": (
        "El zorro duerme junto al río.",
        "Trae seis huevos, por favor.",
        "Vivimos aquí desde 1987.",
        "¿Dónde está mi bici vieja?",
        "Faltan 250 g de azúcar.",
        "La niña pidió un kiwi y café.",
        "Sale a las 4 del andén 36.",
        "¡Qué pingüino tan pequeño!",
        "Hoy Marta llegó en taxi.",
        "Juan compró pan y queso.",
        "Ana tiene un examen mañana.",
        "Buenas noches, Carlos y Pilar.",
    ),
}


def practice(rng: Random) -> str:
    """A few of their words, or a code, without the word lists that a phrase needs."""
    if rng.random() < 0.3:
        characters = rng.choice((string.digits, string.ascii_letters + string.digits + ".,:-/()"))
        return " ".join("".join(rng.choices(characters, k=rng.randint(2, 5))) for _ in range(4))
    sentences = SENTENCES[rng.choice(("en", *SENTENCES))]
    text = " ".join(rng.choice(rng.choice(sentences).split()) for _ in range(5))
    return rng.choices((text, text.upper(), text.title()), (3, 1, 1))[0]
