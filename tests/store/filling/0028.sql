UPDATE releases SET retired_by_hand = true, failures_at_retirement = 'a digest';
