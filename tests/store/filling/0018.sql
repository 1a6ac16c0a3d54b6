UPDATE datasets SET job_range = '{"since": 2, "until": null}';
