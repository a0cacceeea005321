; The AES and the VDI for assembly programs. It is assembled after each program's own source.

; An AES call is four bytes: its number, and how many words go in, words come out and addresses go in.
APPL_INIT       equ $0a000100
APPL_EXIT       equ $13000100
EVNT_MESAG      equ $17000101
EVNT_MULTI      equ $19100701
MENU_BAR        equ $1e010101
MENU_TNORMAL    equ $21020101
MENU_REGISTER   equ $23010101
OBJC_DRAW       equ $2a060101
FORM_DO         equ $32010101
FORM_DIAL       equ $33090100
FORM_ALERT      equ $34010101
FORM_CENTER     equ $36000501
GRAF_HANDLE     equ $4d000500
GRAF_MOUSE      equ $4e010101
GRAF_MKSTATE    equ $4f000500
WIND_CREATE     equ $64050100
WIND_OPEN       equ $65050100
WIND_CLOSE      equ $66010100
WIND_DELETE     equ $67010100
WIND_GET        equ $68020500
WIND_SET        equ $69060100
WIND_UPDATE     equ $6b010100
RSRC_OBFIX      equ $72010101

; A VDI call likewise: its number, and how many points and words go in.
V_PLINE         equ $060200
VSF_COLOR       equ $190001
V_OPNVWK        equ $64000b
V_CLSVWK        equ $650000
VR_RECFL        equ $720200
VS_CLIP         equ $810201

MN_SELECTED     equ 10
WM_REDRAW       equ 20
WM_TOPPED       equ 21
WM_CLOSED       equ 22
AC_OPEN         equ 40

; Makes the AES call in d0, and gives its result there.
aes:    lea     control,a0
        moveq   #3,d1
.count: rol.l   #8,d0
        moveq   #0,d2
        move.b  d0,d2
        move.w  d2,(a0)+
        dbra    d1,.count
        move.l  #aesBlock,d1
        move.w  #200,d0
        trap    #2
        move.w  intout,d0
        rts

; The same for a call whose first word is d1.
aesWith:
        move.w  d1,intin
        bra     aes

; Makes the VDI call in d0.
vdi:    move.b  d0,contrl+7
        lsr.l   #8,d0
        move.b  d0,contrl+3
        lsr.l   #8,d0
        move.w  d0,contrl
        move.l  #vdiBlock,d1
        moveq   #115,d0
        trap    #2
        rts

aesBlock: dc.l  control,global,intin,intout,addrin,addrout
vdiBlock: dc.l  contrl,intin,ptsin,intout,ptsout
control:  ds.w  5
contrl:   ds.w  12
global:   ds.w  15
intin:    ds.w  16
intout:   ds.w  45
ptsin:    ds.w  4
ptsout:   ds.w  12
addrin:   ds.l  1
addrout:  ds.l  1
message:  ds.w  8
          ds.b  1024
stack:
