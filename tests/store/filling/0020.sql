INSERT INTO sign_offs (project_id, dataset, whole, release, action, date, note, created_at)
SELECT project_id, dataset, whole, release, 'corrected', date, 'A later note', created_at FROM sign_offs;
