// Gives Wine 8 junctions, which package managers make on Windows and without which no workspace can be tested.
//
// A junction is kept as a Linux symbolic link, which Wine follows but shows as a plain folder. These hooks make the
// system calls that create, inspect and delete one answer as NTFS does, so Node's and Rust's own code for junctions
// runs unchanged. node.exe loads this as winmm.dll, of which it uses one function.

#include <stdio.h>
#include <windows.h>
#include <winternl.h>

#define MAX_UNIX_PATH 4096
#define STATUS_DENIED ((NTSTATUS)0xC0000022)
#define NT_PREFIX_LENGTH 4 // Of \??\ and of its like.

enum { SYS_CLOSE = 3, SYS_RENAME = 82, SYS_RMDIR = 84, SYS_UNLINK = 87, SYS_SYMLINK = 88, SYS_READLINK = 89 };
enum { BASIC = 4, RENAME = 10, DISPOSITION = 13, ALL = 18, ATTRIBUTE_TAG = 35, DISPOSITION_EX = 64 };

typedef struct {
  ULONG tag;
  USHORT length, reserved, target_offset, target_length, shown_offset, shown_length;
  WCHAR names[];
} Junction;

static NTSTATUS (*nt_to_unix_name)(const OBJECT_ATTRIBUTES *, char *, ULONG *, UINT);
static NTSTATUS (*handle_to_descriptor)(HANDLE, UINT, int *, UINT *);
static WCHAR *(*unix_to_dos_name)(const char *);

static long long linux_call(long long number, const void *a, const void *b, long long c) {
  __asm__ volatile("syscall" : "+a"(number) : "D"(a), "S"(b), "d"(c) : "rcx", "r11", "memory");
  return number;
}

static BOOL read_link(const char *link, char *target) {
  long long length = linux_call(SYS_READLINK, link, target, MAX_UNIX_PATH - 1);
  if (length > 0) target[length] = 0;
  return length > 0;
}

static BOOL path_of_handle(HANDLE handle, char *path) {
  int descriptor;
  char link[32];
  if (handle_to_descriptor(handle, 0, &descriptor, NULL)) return FALSE;
  sprintf(link, "/proc/self/fd/%d", descriptor);
  BOOL is_file = read_link(link, path) && path[0] == '/' && strncmp(path, "/dev/", 5);
  linux_call(SYS_CLOSE, (void *)(INT_PTR)descriptor, 0, 0);
  return is_file;
}

static BOOL path_of_name(HANDLE folder, const WCHAR *name, USHORT bytes, char *path) {
  ULONG length = MAX_UNIX_PATH;
  path[0] = 0;
  if (!folder) {
    UNICODE_STRING text = {bytes, bytes, (WCHAR *)name};
    OBJECT_ATTRIBUTES attributes = {sizeof attributes, .ObjectName = &text, .Attributes = OBJ_CASE_INSENSITIVE};
    nt_to_unix_name(&attributes, path, &length, FILE_OPEN_IF);
  } else if (path_of_handle(folder, path)) {
    length = strlen(strcat(path, "/"));
    path[length + WideCharToMultiByte(CP_UTF8, 0, name, bytes / 2, path + length, MAX_UNIX_PATH - length - 1, 0, 0)] = 0;
  }
  for (length = strlen(path); length > 0 && path[length - 1] == '/';) path[--length] = 0;
  // Wine's drives are links too.
  return length > 0 && path[length - 1] != ':';
}

// Returns the length in bytes.
static USHORT write_nt_name(const char *path, WCHAR *name) {
  WCHAR *dos = unix_to_dos_name(path);
  wcscat(wcscpy(name, L"\\??\\"), dos + (wcsncmp(dos, L"\\\\?\\", NT_PREFIX_LENGTH) ? 0 : NT_PREFIX_LENGTH));
  HeapFree(GetProcessHeap(), 0, dos);
  return wcslen(name) * 2;
}

// For each handle that stands for a junction itself, the link's path.
static char *open_links[1 << 16];
#define LINK_OF(handle) open_links[((UINT_PTR)(handle) >> 2) & 0xffff]

// Wine's CreateFileW does not hand this flag on.
static DWORD wants_link;
static __typeof__(CreateFileW) *real_create_file;
static HANDLE create_file(const WCHAR *name, DWORD access, DWORD share, SECURITY_ATTRIBUTES *security, DWORD disposition,
                          DWORD flags, HANDLE model) {
  TlsSetValue(wants_link, (void *)(UINT_PTR)(flags & FILE_FLAG_OPEN_REPARSE_POINT));
  HANDLE handle = real_create_file(name, access, share, security, disposition, flags, model);
  TlsSetValue(wants_link, NULL);
  return handle;
}

static __typeof__(NtCreateFile) *real_create;
static NTSTATUS create(HANDLE *handle, ACCESS_MASK access, OBJECT_ATTRIBUTES *object, IO_STATUS_BLOCK *io,
                       LARGE_INTEGER *size, ULONG attributes, ULONG share, ULONG disposition, ULONG options, void *extra,
                       ULONG extra_length) {
  char path[MAX_UNIX_PATH], target[MAX_UNIX_PATH];
  BOOL means_link = disposition == FILE_OPEN &&
                    (options & FILE_OPEN_REPARSE_POINT || access & DELETE || TlsGetValue(wants_link)) &&
                    path_of_name(object->RootDirectory, object->ObjectName->Buffer, object->ObjectName->Length, path) &&
                    read_link(path, target);
  if (!means_link) {
    return real_create(handle, access, object, io, size, attributes, share, disposition, options, extra, extra_length);
  }
  // Any folder can stand in, since the hooks below answer for it.
  UNICODE_STRING name;
  RtlInitUnicodeString(&name, L"\\??\\C:\\windows");
  OBJECT_ATTRIBUTES folder = {sizeof folder, .ObjectName = &name};
  NTSTATUS status = real_create(handle, GENERIC_READ | SYNCHRONIZE, &folder, io, NULL, 0, FILE_SHARE_VALID_FLAGS,
                                FILE_OPEN, options & ~FILE_DELETE_ON_CLOSE, NULL, 0);
  if (!status) LINK_OF(*handle) = strdup(path);
  return status;
}

static NTSTATUS open_file(HANDLE *handle, ACCESS_MASK access, OBJECT_ATTRIBUTES *object, IO_STATUS_BLOCK *io,
                          ULONG share, ULONG options) {
  return create(handle, access, object, io, NULL, 0, share, FILE_OPEN, options, NULL, 0);
}

static NTSTATUS (*real_close)(HANDLE);
static NTSTATUS close_handle(HANDLE handle) {
  if (LINK_OF(handle)) free(InterlockedExchangePointer((void **)&LINK_OF(handle), NULL));
  return real_close(handle);
}

static NTSTATUS (*real_query)(HANDLE, IO_STATUS_BLOCK *, void *, ULONG, int);
static NTSTATUS query(HANDLE handle, IO_STATUS_BLOCK *io, void *answer, ULONG length, int kind) {
  NTSTATUS status = real_query(handle, io, answer, length, kind);
  if (!LINK_OF(handle)) return status;
  DWORD attributes = FILE_ATTRIBUTE_DIRECTORY | FILE_ATTRIBUTE_REPARSE_POINT;
  if (kind == BASIC || kind == ALL) ((FILE_BASIC_INFORMATION *)answer)->FileAttributes = attributes;
  if (kind == ATTRIBUTE_TAG) {
    *(FILE_ATTRIBUTE_TAG_INFO *)answer = (FILE_ATTRIBUTE_TAG_INFO){attributes, IO_REPARSE_TAG_MOUNT_POINT};
  }
  return status;
}

static NTSTATUS (*real_change)(HANDLE, IO_STATUS_BLOCK *, void *, ULONG, int);
static NTSTATUS change(HANDLE handle, IO_STATUS_BLOCK *io, void *request, ULONG length, int kind) {
  char *link = LINK_OF(handle), path[MAX_UNIX_PATH];
  if (!link) return real_change(handle, io, request, length, kind);
  BOOL failed = (kind == DISPOSITION || kind == DISPOSITION_EX) && linux_call(SYS_UNLINK, link, 0, 0);
  if (kind == RENAME) {
    FILE_RENAME_INFO *to = request;
    failed = !path_of_name(to->RootDirectory, to->FileName, to->FileNameLength, path) ||
             linux_call(SYS_RENAME, link, path, 0);
  }
  return io->Status = failed ? STATUS_DENIED : 0;
}

static NTSTATUS (*real_control)(HANDLE, HANDLE, void *, void *, IO_STATUS_BLOCK *, ULONG, void *, ULONG, void *, ULONG);
static NTSTATUS control(HANDLE handle, HANDLE event, void *callback, void *context, IO_STATUS_BLOCK *io, ULONG code,
                        void *in, ULONG in_length, void *out, ULONG out_length) {
  char link[MAX_UNIX_PATH], target[MAX_UNIX_PATH];
  if (code == FSCTL_GET_REPARSE_POINT && LINK_OF(handle) && read_link(LINK_OF(handle), target)) {
    Junction *junction = out;
    USHORT bytes = write_nt_name(target, junction->names);
    // Node ends the target with a separator.
    if (junction->names[bytes / 2 - 1] != '\\') wcscat(junction->names, L"\\"), bytes += 2;
    *junction = (Junction){IO_REPARSE_TAG_MOUNT_POINT, bytes + 12, 0, 0, bytes, bytes + 2, 0};
    io->Information = sizeof *junction + bytes + 4;
    return io->Status = 0;
  }
  if (code == FSCTL_SET_REPARSE_POINT) {
    Junction *junction = in;
    WCHAR *name = junction->names + junction->target_offset / 2;
    // The target need not exist, so only its drive is looked up.
    int drive = NT_PREFIX_LENGTH + 3;
    path_of_name(NULL, name, drive * 2, target);
    char *rest = target + strlen(strcat(target, "/"));
    rest[WideCharToMultiByte(CP_UTF8, 0, name + drive, junction->target_length / 2 - drive, rest, MAX_UNIX_PATH / 2, 0, 0)] = 0;
    while ((rest = strchr(rest, '\\'))) *rest = '/';
    BOOL failed = !path_of_handle(handle, link) || linux_call(SYS_RMDIR, link, 0, 0) || linux_call(SYS_SYMLINK, target, link, 0);
    io->Information = 0;
    return io->Status = failed ? STATUS_DENIED : 0;
  }
  return real_control(handle, event, callback, context, io, code, in, in_length, out, out_length);
}

// GetFinalPathNameByHandle, and so realpath, asks this. Wine would give the name that the file was opened by.
static __typeof__(NtQueryObject) *real_describe;
static NTSTATUS describe(HANDLE handle, OBJECT_INFORMATION_CLASS kind, void *answer, ULONG length, ULONG *needed) {
  char path[MAX_UNIX_PATH];
  WCHAR name[MAX_UNIX_PATH];
  if (kind != ObjectNameInformation || !path_of_handle(handle, path)) return real_describe(handle, kind, answer, length, needed);
  USHORT bytes = write_nt_name(path, name);
  UNICODE_STRING *text = answer;
  if (sizeof *text + bytes + 2 > length) return real_describe(handle, kind, answer, length, needed);
  *text = (UNICODE_STRING){bytes, bytes + 2, wcscpy((WCHAR *)(text + 1), name)};
  if (needed) *needed = sizeof *text + bytes + 2;
  return 0;
}

static __typeof__(FindNextFileW) *real_find_next;
static BOOL find_next(HANDLE search, WIN32_FIND_DATAW *found) {
  if (!real_find_next(search, found)) return FALSE;
  if (found->dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) found->dwReserved0 = IO_REPARSE_TAG_MOUNT_POINT;
  return TRUE;
}

static void write_jump(BYTE *at, void *to) {
  DWORD before;
  VirtualProtect(at, 32, PAGE_EXECUTE_READWRITE, &before);
  memcpy(at, "\x48\xb8________\xff\xe0", 12); // mov rax, to; jmp rax
  memcpy(at + 2, &to, 8);
}

static void *exported(const char *library, const char *name) { return GetProcAddress(GetModuleHandleA(library), name); }

// Wine's system calls are stubs of 32 bytes that run from any address, so a copy serves as the original.
static void hook(const char *name, void *replacement, void *original) {
  BYTE *stub = exported("ntdll", name), *copy = VirtualAlloc(NULL, 32, MEM_COMMIT, PAGE_EXECUTE_READWRITE);
  if (original) *(void **)original = memcpy(copy, stub, 32);
  write_jump(stub, replacement);
}

// Its other functions start with eight bytes that do nothing, after padding, both there to be patched.
static void hook_function(const char *name, void *replacement, void *original) {
  BYTE *function = exported("kernelbase", name);
  *(void **)original = function + 8;
  write_jump(function - 12, replacement);
  memcpy(function, "\xeb\xf2", 2); // jmp back to the padding
}

// Not for junctions, but as needed: npm cannot connect if TCP's keep-alive timings are refused, and Wine has none.
static int (*real_set_option)(UINT_PTR, int, int, const char *, int);
static int set_option(UINT_PTR socket, int level, int option, const char *value, int length) {
  return level == IPPROTO_TCP && option != TCP_NODELAY ? 0 : real_set_option(socket, level, option, value, length);
}

static void replace_import(void *original, void *replacement) {
  BYTE *program = (BYTE *)GetModuleHandleA(NULL);
  IMAGE_NT_HEADERS *headers = (void *)(program + ((IMAGE_DOS_HEADER *)program)->e_lfanew);
  IMAGE_DATA_DIRECTORY table = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IAT];
  void **imports = (void **)(program + table.VirtualAddress);
  DWORD before;
  VirtualProtect(imports, table.Size, PAGE_READWRITE, &before);
  for (DWORD index = 0; index < table.Size / sizeof *imports; index++) {
    if (imports[index] == original) imports[index] = replacement;
  }
}

BOOL DllMain(HINSTANCE library, DWORD reason, void *reserved) {
  if (reason != DLL_PROCESS_ATTACH) return TRUE;
  wants_link = TlsAlloc();
  nt_to_unix_name = exported("ntdll", "wine_nt_to_unix_file_name");
  handle_to_descriptor = exported("ntdll", "wine_server_handle_to_fd");
  unix_to_dos_name = exported("kernel32", "wine_get_dos_file_name");
  hook("NtCreateFile", create, &real_create);
  hook("NtOpenFile", open_file, NULL);
  hook("NtClose", close_handle, &real_close);
  hook("NtQueryInformationFile", query, &real_query);
  hook("NtSetInformationFile", change, &real_change);
  hook("NtFsControlFile", control, &real_control);
  hook("NtQueryObject", describe, &real_describe);
  hook_function("CreateFileW", create_file, &real_create_file);
  hook_function("FindNextFileW", find_next, &real_find_next);
  replace_import(real_set_option = exported("ws2_32", "setsockopt"), set_option);
  return TRUE;
}

__declspec(dllexport) DWORD milliseconds(void) __asm__("timeGetTime");
DWORD milliseconds(void) { return GetTickCount(); }
