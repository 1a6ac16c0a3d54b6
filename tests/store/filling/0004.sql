INSERT INTO api_keys (name, digest, role, created_at)
VALUES ('FAULTCURVE_ADMIN_KEY', '5e318f8cf9cbe249a30812b8ca132d691ded7a91991413558db5758575f5e01f', 'admin', '2026-12-18 23:33:17.176205+00');
INSERT INTO counters (name, label, value)
VALUES ('deliveries', 'failed', '1');
INSERT INTO counters (name, label, value)
VALUES ('job_seconds', '0.3', '1');
INSERT INTO counters (name, label, value)
VALUES ('job_seconds', 'sum', '0.20650028499994733');
INSERT INTO counters (name, label, value)
VALUES ('jobs', 'succeeded', '1');
INSERT INTO counters (name, label, value)
VALUES ('syncs', 'failed', '1');
