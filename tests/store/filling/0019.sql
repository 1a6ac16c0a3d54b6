INSERT INTO releases (origin_id, name, state, ship_date, planned, given_by)
SELECT id, '1.10', 'shipped', '2026-03-02', false, 'hand' FROM origins WHERE kind = 'pushes';
