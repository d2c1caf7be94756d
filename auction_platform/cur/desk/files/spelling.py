"""Words as they are compared: in lower case and without accents, whichever of the three languages they are in."""

import re
import unicodedata
from functools import lru_cache

_SIGNS = str.maketrans({"$": " usd ", "£": " gbp ", "¥": " jpy ", "¢": " cent ", "%": " percent "})


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


BUYING = vocabulary(
    "buy buys buying buyer bought purchase purchases purchasing compra compras comprar compro comprador compradora"
    " comprada comprado recompra aquisicao adquisicion"
)
SELLING = vocabulary(
    "sell sells selling seller sold sale sales ask venda vendas venta ventas vender vendo vendedor vendedora"
    " vendida vendido"
)
LINKING = vocabulary("of the for to in and de do da del dos das a o el la em en para por e y")


def plain(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text.casefold().translate(_SIGNS))
    return decomposed.encode("ascii", "ignore").decode()


@lru_cache(maxsize=1024)
def words_of(text: str) -> frozenset[str]:
    return frozenset(re.findall("[a-z0-9]+", plain(text)))
