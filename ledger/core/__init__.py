"""The vocabulary that schemes are written in. Nothing here touches a database or the wall clock."""
