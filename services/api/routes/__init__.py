"""The routes of /v1. Each asks `services.access` what its caller may see."""
