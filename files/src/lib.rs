//! The files that the command and the editor read and write.
