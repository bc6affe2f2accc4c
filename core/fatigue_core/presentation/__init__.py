"""What figures, result tables and reports contain, as plain data. Screen, paper and exports all read these."""
