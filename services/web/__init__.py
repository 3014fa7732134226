"""The web pages: HTML and SVG drawn on the server, with no assets from other hosts."""

from fastapi import APIRouter

from services.web.pages import assets, charges, documents, market, operations, party, scheme, sign_in

router = APIRouter(include_in_schema=False)
for module in (assets, sign_in, market, party, charges, documents, scheme, operations):
    router.include_router(module.router)
