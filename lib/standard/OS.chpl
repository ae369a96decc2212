/* The errors that files and the operating system cause. */
module OS {
  /* The number of an error. These are Linux's numbers, on every host. */
  type errorCode = int;

  /* The numbers of errors, by the names of POSIX. */
  module POSIX {
    param EPERM = 1, ENOENT = 2, EINTR = 4, EIO = 5, EBADF = 9, ECHILD = 10, EAGAIN = 11, ENOMEM = 12, EACCES = 13,
          EBUSY = 16, EEXIST = 17, EXDEV = 18, ENOTDIR = 20, EISDIR = 21, EINVAL = 22, EMFILE = 24, EFBIG = 27,
          ENOSPC = 28, ESPIPE = 29, EROFS = 30, EPIPE = 32, ERANGE = 34, ENAMETOOLONG = 36, ENOSYS = 38,
          ENOTEMPTY = 39, ELOOP = 40, EOVERFLOW = 75, EILSEQ = 84, ETIMEDOUT = 110, ESRCH = 3, ECONNABORTED = 103,
          ECONNRESET = 104, ECONNREFUSED = 111;
  }

  private use POSIX;

  /* What an error's number means. */
  pragma "never inline"
  proc errorToString(error: errorCode): string {
    select error {
      when 0 do return "No error";
      when EPERM do return "Operation not permitted";
      when ENOENT do return "No such file or directory";
      when EINTR do return "Interrupted system call";
      when EIO do return "Input/output error";
      when EBADF do return "Bad file descriptor";
      when ECHILD do return "No child processes";
      when EAGAIN do return "Resource temporarily unavailable";
      when ENOMEM do return "Cannot allocate memory";
      when EACCES do return "Permission denied";
      when EBUSY do return "Device or resource busy";
      when EEXIST do return "File exists";
      when EXDEV do return "Invalid cross-device link";
      when ENOTDIR do return "Not a directory";
      when EISDIR do return "Is a directory";
      when EINVAL do return "Invalid argument";
      when EMFILE do return "Too many open files";
      when EFBIG do return "File too large";
      when ENOSPC do return "No space left on device";
      when ESPIPE do return "Illegal seek";
      when EROFS do return "Read-only file system";
      when EPIPE do return "Broken pipe";
      when ERANGE do return "Numerical result out of range";
      when ENAMETOOLONG do return "File name too long";
      when ENOSYS do return "Function not implemented";
      when ENOTEMPTY do return "Directory not empty";
      when ELOOP do return "Too many levels of symbolic links";
      when EOVERFLOW do return "Value too large for defined data type";
      when EILSEQ do return "Invalid or incomplete multibyte or wide character";
      when ESRCH do return "No such process";
      when ECONNABORTED do return "Software caused connection abort";
      when ECONNRESET do return "Connection reset by peer";
      when ECONNREFUSED do return "Connection refused";
      when ETIMEDOUT do return "Connection timed out";
      otherwise do return "Unknown error " + error: string;
    }
  }

  pragma "never inline"
  private proc described(meaning: string, cause: string, details: string): string {
    var text = meaning;
    if cause != "" then text += ": " + cause;
    if details != "" then text += " (" + details + ")";
    return text;
  }

  /* An operation of the system failed. */
  class SystemError : Error {
    /* The number of the error. */
    var err: errorCode;
    /* What was being done. */
    var details: string;

    proc init(err: errorCode, details: string = "", cause: string = "", meaning: string = errorToString(err)) {
      super.init(described(meaning, cause, details));
      this.err = err;
      this.details = details;
    }
  }

  /* No file has that path. */
  class FileNotFoundError : SystemError {
    proc init(details: string = "", err: errorCode = ENOENT) do super.init(err, details);
  }

  /* A file has that path already. */
  class FileExistsError : SystemError {
    proc init(details: string = "", err: errorCode = EEXIST) do super.init(err, details);
  }

  /* A directory was given in place of a file. */
  class IsADirectoryError : SystemError {
    proc init(details: string = "", err: errorCode = EISDIR) do super.init(err, details);
  }

  /* A file was given in place of a directory. */
  class NotADirectoryError : SystemError {
    proc init(details: string = "", err: errorCode = ENOTDIR) do super.init(err, details);
  }

  /* The program may not do that. */
  class PermissionError : SystemError {
    proc init(details: string = "", err: errorCode = EPERM) do super.init(err, details);
  }

  /* A connection or a pipe failed. */
  class ConnectionError : SystemError {
    proc init(err: errorCode, details: string = "") do super.init(err, details);
  }

  /* The operation would have had to wait. */
  class BlockingIoError : SystemError {
    proc init(details: string = "", err: errorCode = EAGAIN) do super.init(err, details);
  }

  /* There is no such child process. */
  class ChildProcessError : SystemError {
    proc init(details: string = "", err: errorCode = ECHILD) do super.init(err, details);
  }

  /* There is no such process. */
  class ProcessLookupError : SystemError {
    proc init(details: string = "", err: errorCode = ESRCH) do super.init(err, details);
  }

  /* A signal cut the operation short. */
  class InterruptedError : SystemError {
    proc init(details: string = "", err: errorCode = EINTR) do super.init(err, details);
  }

  /* This side gave a connection up. */
  class ConnectionAbortedError : ConnectionError {
    proc init(details: string = "", err: errorCode = ECONNABORTED) do super.init(err, details);
  }

  /* The other side would not connect. */
  class ConnectionRefusedError : ConnectionError {
    proc init(details: string = "", err: errorCode = ECONNREFUSED) do super.init(err, details);
  }

  /* The other side dropped a connection. */
  class ConnectionResetError : ConnectionError {
    proc init(details: string = "", err: errorCode = ECONNRESET) do super.init(err, details);
  }

  /* Nothing reads the pipe any more. */
  class BrokenPipeError : ConnectionError {
    proc init(details: string = "", err: errorCode = EPIPE) do super.init(err, details);
  }

  /* An operation took too long. */
  class TimeoutError : SystemError {
    proc init(details: string = "", err: errorCode = ETIMEDOUT) do super.init(err, details);
  }

  /* A device failed to read or to write. */
  class IoError : SystemError {
    proc init(details: string = "", err: errorCode = EIO) do super.init(err, details);
  }

  /* The end of a file, or of a region, came before a value. */
  class EofError : Error {
    /* What was being done. */
    var details: string;

    proc init(details: string = "", err_msg: string = "") {
      super.init(described("end of file", err_msg, details));
      this.details = details;
    }
  }

  /* The end of a file, or of a region, came in the middle of a value. */
  class UnexpectedEofError : Error {
    /* What was being done. */
    var details: string;

    proc init(details: string = "", err_msg: string = "") {
      super.init(described("short read or write", err_msg, details));
      this.details = details;
    }
  }

  /* The input is not what was to be read. */
  class BadFormatError : Error {
    /* What was being done. */
    var details: string;

    proc init(details: string = "", err_msg: string = "") {
      super.init(described("bad format", err_msg, details));
      this.details = details;
    }
  }

  /* What was read does not fit where it was to go. */
  class InsufficientCapacityError : Error {
    /* What was being done. */
    var details: string;

    proc init(details: string = "", err_msg: string = "") {
      super.init(described("insufficient capacity", err_msg, details));
      this.details = details;
    }
  }

  /* An error of the class that suits the number. */
  pragma "never inline"
  proc createSystemError(err: errorCode, details: string = ""): owned SystemError {
    select err {
      when ENOENT do return new FileNotFoundError(details, err);
      when EEXIST do return new FileExistsError(details, err);
      when EISDIR do return new IsADirectoryError(details, err);
      when ENOTDIR do return new NotADirectoryError(details, err);
      when EPERM, EACCES do return new PermissionError(details, err);
      when EPIPE do return new BrokenPipeError(details, err);
      when ETIMEDOUT do return new TimeoutError(details, err);
      when EAGAIN do return new BlockingIoError(details, err);
      when ECHILD do return new ChildProcessError(details, err);
      when ESRCH do return new ProcessLookupError(details, err);
      when EINTR do return new InterruptedError(details, err);
      when ECONNABORTED do return new ConnectionAbortedError(details, err);
      when ECONNREFUSED do return new ConnectionRefusedError(details, err);
      when ECONNRESET do return new ConnectionResetError(details, err);
      when EIO do return new IoError(details, err);
      otherwise do return new SystemError(err, details);
    }
  }

  /* Passes on the result of a host's call, unless it is a negated error number. */
  pragma "never inline"
  proc chpl_checked(result: int, action: string, path: string): int throws {
    if result < 0 then throw createSystemError(-result, "in " + action + " with path \"" + path + "\"");
    return result;
  }
}
