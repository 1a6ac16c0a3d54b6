"""A product's releases: their names, their dates, their ages and the reports against them."""
