UPDATE origins SET overdue_after_days = 3 WHERE kind = 'pushes';
INSERT INTO changes (project_id, subject, after, key_id, key_name, created_at)
VALUES (1, 'targets', '{"max_failures": 50, "confidence": 0.9}', 1, 'operator', '2026-12-19 23:00:00+00');
