UPDATE origins SET ship_dates = '{"hand": [{"version": "1.10", "date": "2026-03-02", "planned": false, "is_tag": false}]}'
WHERE kind = 'pushes';
