INSERT INTO waivers (origin_id, defect, defect_created_at, severities, as_of, reason, created_at)
SELECT origin_id, key, created, severities, created, 'Known', created FROM defects;
