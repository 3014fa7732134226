"""Who is calling, and what they may read and send. The API and the pages both ask here."""
