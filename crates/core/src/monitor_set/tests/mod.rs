mod eq_text;
mod sets;
