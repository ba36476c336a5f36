"""From untidy rows to the mean rates of each treatment."""
