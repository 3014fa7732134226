"""From documents to cash, alike for every scheme. All of it is a pure function of documents, events and a day."""
