"""The report puts a ship collision study into words, for its page, its paper and its workbook."""
