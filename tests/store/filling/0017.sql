UPDATE defects SET duplicate_of = 'AB-0';
