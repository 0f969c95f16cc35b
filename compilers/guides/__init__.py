"""What explains a picture: axes, legends, notes, findings and the frame around them."""
