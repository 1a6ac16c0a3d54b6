INSERT INTO verdicts (dataset_id, created_at, decision, in_words, snapshot) SELECT id, now(), 'pass', '[]', '' FROM datasets;
