from tests.support.fees import market

__all__ = ["market"]
